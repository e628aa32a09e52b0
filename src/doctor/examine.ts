import { lockProject } from '../install/lock-project.ts';
import { findProject, LOCKFILE, MANIFEST } from '../model/project-folder.ts';
import { readLock } from '../project/lockfile.ts';
import { readManifest } from '../project/manifest.ts';
import { type Session, type SessionOptions, withSession } from '../store/session.ts';
import { Store } from '../store/store.ts';
import { type Check, type Finding, fail, runCheck } from './finding.ts';
import { hostChecks } from './host.ts';
import { originChecks } from './origins.ts';
import { sandboxCheck } from './sandbox.ts';
import { storeChecks } from './store.ts';

/** Looks at the host, the store, the origins and the project of the working folder. */
export async function examine(options: SessionOptions): Promise<Finding[]> {
  const host = await Promise.all(hostChecks().map(runCheck));
  const opened = await runCheck({
    subject: 'store',
    remedy: 'check TSPKG_HOME',
    look: () => new Store(options.home).home,
  });
  if (opened.level !== 'ok') return [...host, opened];
  return withSession(options, async (session) => {
    const checks = [
      sandboxCheck(session),
      ...storeChecks(session),
      ...originChecks(session),
      ...projectChecks(session),
    ];
    const findings = await Promise.all(checks.map(runCheck));
    // One origin that fails is a note, since another serves instead. When all do, it is a fault.
    const sources = findings.filter(({ subject }) => /^(origin|mirror)/.test(subject));
    const cutOff = sources.every(({ level }) => level !== 'ok');
    return [
      ...host,
      ...findings.map((each) => (cutOff && sources.includes(each) ? { ...each, level: 'fault' as const } : each)),
    ];
  });
}

function projectChecks(session: Session): Check[] {
  const root = findProject();
  if (root === undefined) return [];
  const look = async () => {
    const { stale } = await lockProject(session, readManifest(root), readLock(root)?.lock, { frozen: true });
    return stale ? fail(`${LOCKFILE} does not match ${MANIFEST}`) : root;
  };
  return [{ subject: 'project', remedy: 'run `tspkg install`', look }];
}
