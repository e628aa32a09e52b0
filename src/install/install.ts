import { TspkgError } from '../base/errors.ts';
import { task } from '../base/events.ts';
import { canonicalJson, sha256 } from '../base/text/canonical.ts';
import { decodeText, encodeText, PLAIN_TEXT } from '../base/text/decode.ts';
import { projectRunner } from '../cache/project-runner.ts';
import { checkStorePath } from '../emit/check-store-path.ts';
import { LOCKFILE, MANIFEST } from '../model/project-folder.ts';
import { formatLock, type Lock, readLock } from '../project/lockfile.ts';
import { type Manifest, parseManifest } from '../project/manifest.ts';
import { saveFiles } from '../project/save.ts';
import { withLock } from '../store/lock.ts';
import { type Session, type SessionOptions, withSession } from '../store/session.ts';
import { shortName } from '../store/store.ts';
import { activate, type InstalledEnvironment, writeShim } from './activate.ts';
import { projectStore } from './ensure.ts';
import { lockChanges } from './lock-changes.ts';
import { lockProject, type Update } from './lock-project.ts';
import { eagerSteps, type Plan, planProject } from './plan.ts';
import { rememberCaches } from './provision.ts';
import { type ProjectBytes, projectBytes, rememberReady, type Select } from './ready.ts';
import { realize, stillLinked } from './realize.ts';

export interface ProjectOptions extends SessionOptions {
  /** Where to look for the manifest, upwards. Default: the working folder. */
  readonly cwd?: string;
  /** Fail where neither the store nor a cache has something prebuilt. */
  readonly noBuild?: boolean;
}

export interface InstallOptions extends ProjectOptions {
  /** Default: `TSPKG_TARGET`, or all of the manifest's. */
  readonly targets?: readonly string[];
  /** Fail where the lock is missing or stale. */
  readonly frozen?: boolean;
  /** Also bring what comes on first use. */
  readonly all?: boolean;
  /** A file that `tspkg bundle` wrote. What it holds goes into the store first. */
  readonly from?: string;
}

export interface Installed {
  readonly environments: readonly InstalledEnvironment[];
  /** What changed in the lock, a line each. */
  readonly changes: readonly string[];
}

export interface Change {
  /** Gives the manifest's new text. A project without one has an empty one. */
  edit?(manifest: Manifest, lock: Lock | undefined, session: Session): Promise<string>;
  readonly update?: Update;
  readonly select?: Select;
}

/** Edits, locks and installs a project. Its files are written only when all of that has succeeded. */
export function changeProject(project: string, options: InstallOptions, change: Change): Promise<Installed> {
  const store = projectStore(project, options.home);
  checkStorePath(store);
  const inSession = (session: Session) => {
    const work = async (): Promise<Installed> => (await attempt(session, project, options, change)) ?? work();
    if (!store.writable) return work();
    store.prepare(project);
    const onWait = (wait: Promise<void>) => task(session.report, 'wait', project, () => wait);
    return withLock(store.path('locks', shortName(sha256(project))), work, { signal: session.signal, onWait });
  };
  return withSession(options, inSession, store);
}

/** Gives undefined, having written nothing, where someone changed the manifest or the lock in the meantime. */
async function attempt(session: Session, project: string, options: InstallOptions, change: Change) {
  const { from } = options;
  const bundled = from ? await (await import('../cache/bundle-file.ts')).importBundle(session, from) : undefined;
  const before = projectBytes(project);
  const { text, style } = before[0] ? decodeText(before[0], MANIFEST) : { text: '', style: PLAIN_TEXT };
  const read = parseManifest(project, text, style);
  const old = readLock(project);
  const manifest = change.edit ? parseManifest(project, await change.edit(read, old?.lock, session), style) : read;
  const targets = change.select?.(manifest.targets) ?? manifest.targets;
  const locked = await lockProject(session, manifest, old?.lock, { update: change.update, frozen: options.frozen });
  const stale = canonicalJson(locked.lock) !== canonicalJson(old?.lock ?? null);
  const changes = lockChanges(old?.lock, locked.lock);
  if (stale && options.frozen) throw frozenError(old !== undefined, changes);

  const runner = projectRunner(session, manifest, options);
  writeShim(session.store);
  const others = planProject(
    manifest,
    locked,
    manifest.targets.filter((target) => !targets.includes(target)),
  );
  const plans = [...planProject(manifest, locked, targets), ...(await stillLinked(session.store, project, others))];
  if (bundled) warnUnbundled(session, plans, bundled);
  await rememberCaches(session.store, manifest, plans);
  const made = await Promise.all(
    plans.map((plan) =>
      realize(runner, plan, { all: options.all && !others.includes(plan), keep: locked.steps, bundled }),
    ),
  );

  if (!sameBytes(before, projectBytes(project))) return undefined;
  const newManifest = manifest.toml.text === text && before[0] ? undefined : encodeText(manifest.toml.text, style);
  const newLock = stale ? encodeText(formatLock(locked.lock), old?.style ?? PLAIN_TEXT) : undefined;
  saveFiles(project, { ...(newManifest && { [MANIFEST]: newManifest }), ...(newLock && { [LOCKFILE]: newLock }) });

  activate(session.store, project, made);
  if (!locked.local) {
    const byName = Object.fromEntries(made.map(({ target, root, keys }) => [target.name, { root, keys }]));
    rememberReady(session.store, [newManifest ?? before[0], newLock ?? before[1]], {
      targets: manifest.targets,
      environments: byName,
    });
  }
  const environments = made.slice(0, targets.length).map(({ target, root }) => ({ target, root }));
  return { environments, changes };
}

function warnUnbundled({ report }: Session, plans: readonly Plan[], bundled: ReadonlySet<string>): void {
  const lacking = new Set(plans.flatMap(eagerSteps).flatMap(({ key, title }) => (bundled.has(key) ? [] : title)));
  const message = `the bundle was made for another lock or target, and lacks ${[...lacking].join(', ')}`;
  if (lacking.size > 0) report({ type: 'warning', message });
}

function sameBytes(a: ProjectBytes, b: ProjectBytes): boolean {
  return a.every((bytes, index) => bytes?.toString('hex') === b[index]?.toString('hex'));
}

function frozenError(exists: boolean, changes: readonly string[]): TspkgError {
  const message = exists ? `${LOCKFILE} does not match ${MANIFEST} and its recipes` : `there is no ${LOCKFILE}`;
  return new TspkgError('stale-lock', `${message}, and --frozen writes none`, {
    details: exists ? changes : [],
    hint: `run \`tspkg install\` and commit ${LOCKFILE}`,
  });
}
