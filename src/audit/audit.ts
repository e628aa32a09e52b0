import { canonicalJson } from '../base/text/canonical.ts';
import { graphOf } from '../install/graph.ts';
import { type Linked, linkedFor } from '../install/linked.ts';
import type { LockedProject } from '../install/lock-project.ts';
import { projectStore } from '../install/project-store.ts';
import { viewLock } from '../install/view-project.ts';
import { MANIFEST } from '../model/project-folder.ts';
import type { Target } from '../model/target/target.ts';
import { selectTargets } from '../project/select.ts';
import { type Session, type SessionOptions, withSession } from '../store/session.ts';
import { debianChangelogs } from './changelogs.ts';
import { examineSubject } from './examine.ts';
import { osv } from './osv.ts';
import { recordedFixes } from './recorded.ts';
import { remediesFor } from './remedies.ts';
import type { AuditedPackage, AuditReport, Vulnerability } from './report.ts';
import { securitySuiteNote } from './security-suite.ts';
import { SEVERITIES } from './source.ts';
import { securityTracker } from './tracker.ts';

export interface AuditOptions extends SessionOptions {
  /** Where to look for the manifest, upwards. Default: the working folder. */
  readonly cwd?: string;
  /** Default: `TSPKG_TARGET`, or all of the manifest's. */
  readonly targets?: readonly string[];
  /** The project's own code is C++. */
  readonly cxx?: boolean;
  /** Ask the sources again, however young the store's copies are. */
  readonly refresh?: boolean;
}

/** The known vulnerabilities of all that a lock links. Nothing is built, and nothing is written to the project. */
export async function audit(options: AuditOptions): Promise<AuditReport> {
  const project = await viewLock(options);
  const store = projectStore(project.manifest.root, options.home);
  return withSession(options, (session) => auditProject(session, project, options), store);
}

async function auditProject(session: Session, project: LockedProject, options: AuditOptions): Promise<AuditReport> {
  const { refresh = false, cxx = false } = options;
  const linked = distinctPackages(project, selectTargets(project.manifest.targets, options.targets ?? []), cxx);
  const sources = [
    await securityTracker(session, refresh),
    await osv(session, refresh),
    debianChangelogs(session, refresh),
    recordedFixes(),
  ];
  const reasons = new Map(
    Object.entries(project.manifest.data.audit?.ignore ?? {}).map(([key, why]) => [key.toLowerCase(), why]),
  );
  const packages: AuditedPackage[] = [];
  const found: (Vulnerability & { reason?: string })[] = [];
  for (const { each, path, targets } of linked) {
    const { name, version, fixes, about } = each;
    const { open, checkedBy, gaps } = await examineSubject(sources, each);
    const reasonFor = ({ id }: { id: string }) => reasons.get(id.toLowerCase()) ?? reasons.get(name.toLowerCase());
    const wanted = open.filter((advisory) => !reasonFor(advisory));
    const commands = await remediesFor(session, project, targets[0] as Target, sources, each, wanted);
    const place = { version, path, targets: targets.map((target) => target.name) };
    const note = securitySuiteNote(
      project.catalog,
      name,
      wanted.filter(({ id }) => !commands.has(id)),
    );
    packages.push({
      name,
      ...place,
      debian: about.debian,
      fixes,
      checked: checkedBy.length > 0,
      checkedBy,
      gaps,
      note,
    });
    for (const advisory of open)
      found.push({
        ...advisory,
        package: name,
        ...place,
        command: commands.get(advisory.id),
        reason: reasonFor(advisory),
      });
  }
  found.sort((a, b) => rank(b) - rank(a) || a.id.localeCompare(b.id, 'en', { numeric: true }));
  const vulnerabilities = found.filter(({ reason }) => !reason);
  const states = sources.map(({ state }) => state);
  const complete = packages.some(({ checked }) => checked) && states.every(({ status }) => status !== 'failed');
  return {
    result: vulnerabilities.length > 0 ? 'vulnerable' : complete ? 'none found' : 'incomplete',
    vulnerabilities,
    ignored: found.flatMap(({ reason, ...rest }) => (reason ? { ...rest, reason } : [])),
    packages,
    sources: states,
  };
}

/** A package that is the same for several targets is told of once. */
function distinctPackages(project: LockedProject, targets: readonly Target[], cxx: boolean) {
  const distinct = new Map<string, { each: Linked; path: string[]; targets: Target[] }>();
  for (const target of targets) {
    const paths = shortestPaths(project, target);
    for (const each of linkedFor(project, target, cxx)) {
      const { name, version, fixes, about, runtime } = each;
      const path = (runtime ? undefined : paths.get(name)) ?? [MANIFEST, ...(runtime ? ['toolchain'] : []), name];
      const key = canonicalJson([path, version, fixes, about.debian]);
      distinct.set(key, { each, path, targets: [...(distinct.get(key)?.targets ?? []), target] });
    }
  }
  return [...distinct.values()];
}

function shortestPaths(project: LockedProject, target: Target): Map<string, string[]> {
  const { roots, packages } = graphOf(project, target);
  const paths = new Map(roots.map(({ name }) => [name, [MANIFEST, name]]));
  for (const [name, path] of paths)
    for (const link of packages.get(name)?.links ?? [])
      if (!paths.has(link.name)) paths.set(link.name, [...path, link.name]);
  return paths;
}

/** One that nobody has rated may be of any severity, so it stands above those that are known to be low. */
function rank({ severity }: Vulnerability): number {
  return severity ? SEVERITIES.indexOf(severity) : 1.5;
}
