import { TspkgError } from '../base/errors.ts';
import { task } from '../base/events.ts';
import { sha256 } from '../base/text/canonical.ts';
import { decodeText, encodeText, PLAIN_TEXT } from '../base/text/decode.ts';
import { checkStorePath } from '../emit/check-store-path.ts';
import type { Update } from '../model/node.ts';
import { namedProfile, profileOf } from '../model/profile.ts';
import { LOCKFILE, MANIFEST } from '../model/project-folder.ts';
import type { Catalog, Recipe } from '../model/recipe/recipe.ts';
import type { Lock } from '../project/lock-schema.ts';
import { formatLock, readLock } from '../project/lockfile.ts';
import { type Manifest, parseManifest } from '../project/manifest.ts';
import { saveFiles } from '../project/save.ts';
import { catalogOf, layeredCatalog } from '../recipe/catalog.ts';
import { withLock } from '../store/lock.ts';
import { type Session, withSession } from '../store/session.ts';
import { writeShim } from '../store/shim.ts';
import { shortName } from '../store/store.ts';
import { activate, linkPathOf } from './activate.ts';
import { localInputs } from './local-inputs.ts';
import { lockChanges } from './lock-changes.ts';
import { lockProject } from './lock-project.ts';
import type { Installed, InstallOptions } from './options.ts';
import { eagerSteps, type Plan, planProject } from './plan.ts';
import { offerUnnamedRecipe, projectCatalog } from './project-catalog.ts';
import { projectRunner } from './project-runner.ts';
import { projectStore } from './project-store.ts';
import { rememberCaches } from './provision.ts';
import { rememberReady, type Select } from './ready.ts';
import { type ProjectBytes, projectBytes } from './ready-paths.ts';
import { realize, stillLinked } from './realize.ts';
import { stampsOf } from './stamps.ts';
import { Trials } from './trials.ts';

export interface Edit {
  readonly text: string;
  /** The text to save in its place, once it is locked. That lock must hold for it too. */
  finish?(lock: Lock): string;
  /** New recipes, and their files by path in the project. */
  readonly recipes?: readonly Recipe[];
  readonly files?: Readonly<Record<string, Uint8Array>>;
}

export interface Change {
  /** Gives the manifest's new text. A project without one has an empty one. */
  edit?(
    manifest: Manifest,
    catalog: Catalog,
    lock: Lock | undefined,
    run: { session: Session; trials: Trials },
  ): Edit | Promise<Edit>;
  readonly update?: Update;
  readonly select?: Select;
}

/** Edits, locks and installs a project. Its files are written only when all of that has succeeded. */
export function changeProject(project: string, options: InstallOptions, change: Change): Promise<Installed> {
  const store = projectStore(project, options.home);
  checkStorePath(store);
  const inSession = (session: Session) => {
    const trials = new Trials(session);
    const work = async (): Promise<Installed> => (await attempt(session, project, options, change, trials)) ?? work();
    if (!store.writable) return work();
    store.prepare(project);
    const onWait = (wait: Promise<void>) => task(session.report, 'wait', project, () => wait);
    return withLock(store.path('locks', shortName(sha256(project))), work, { signal: session.signal, onWait });
  };
  return withSession(options, inSession, store).catch((error) => offerUnnamedRecipe(error, project));
}

/**
 * Gives undefined, having written nothing, where someone changed the manifest or the lock in the meantime, or where a
 * generated recipe failed and has been revised.
 */
async function attempt(session: Session, project: string, options: InstallOptions, change: Change, trials: Trials) {
  const { from } = options;
  const bundled = from ? await (await import('../cache/bundle-file.ts')).importBundle(session, from) : undefined;
  const [began, before] = [Date.now(), projectBytes(project)];
  const { text, style } = before[0] ? decodeText(before[0], MANIFEST) : { text: '', style: PLAIN_TEXT };
  const read = parseManifest(project, text, style);
  const old = readLock(project);
  const { update } = change;
  const frozen = options.frozen ?? false;
  const own = await projectCatalog(session, read, old?.lock, { update: update === 'all', frozen });
  const edit = await change.edit?.(read, own.catalog, old?.lock, { session, trials });
  const recipes = edit?.recipes
    ? { ...own, catalog: layeredCatalog([catalogOf(edit.recipes), own.catalog], project), local: true }
    : own;
  const manifest = edit ? parseManifest(project, edit.text, style) : read;
  const targets = change.select?.(manifest.targets) ?? manifest.targets;
  const { name: profile } = profileOf(namedProfile(options.profile), manifest.data.profile);
  const locked = await lockProject(session, manifest, old?.lock, { update, frozen, recipes, trials });
  const newText = edit?.finish?.(locked.lock) ?? manifest.toml.text;
  const changes = lockChanges(old?.lock, locked.lock);
  if (locked.stale && frozen) throw frozenError(old !== undefined, changes);

  const runner = projectRunner(session, manifest, options);
  writeShim(session.store);
  const others = await stillLinked(
    session.store,
    locked,
    (name, target) => name !== profile || !targets.includes(target),
  );
  const plans = [...planProject(locked, targets, profile), ...others];
  if (bundled) warnUnbundled(session, plans, bundled);
  await rememberCaches(session.store, manifest, plans);
  const build = () =>
    Promise.all(
      plans.map((plan) =>
        realize(runner, plan, { all: options.all && !others.includes(plan), keep: locked.steps, bundled }),
      ),
    );
  const made = await (frozen ? build() : trials.attempt(plans, build));

  if (!made || !sameBytes(before, projectBytes(project))) return undefined;
  const newManifest = newText === text && before[0] ? undefined : encodeText(newText, style);
  const newLock = locked.stale ? encodeText(formatLock(locked.lock), old?.style ?? PLAIN_TEXT) : undefined;
  saveFiles(project, {
    ...edit?.files,
    ...(newManifest && { [MANIFEST]: newManifest }),
    ...(newLock && { [LOCKFILE]: newLock }),
  });

  activate(session.store, project, made);
  const stamps = locked.local && !edit ? stampsOf(localInputs(locked), began) : undefined;
  if (!locked.local || (stamps && session.store.writable)) {
    const byName = Object.fromEntries(made.map(({ root, keys, ...each }) => [linkPathOf(each), { root, keys }]));
    rememberReady(session.store, [newManifest ?? before[0], newLock ?? before[1]], {
      targets: manifest.targets,
      environments: byName,
      local: stamps && { project, stamps },
    });
  }
  const environments = made.slice(0, targets.length).map(({ target, root }) => ({ target, profile, root }));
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
  return new TspkgError('stale-lock', `${message}, and --frozen does not allow changing it`, {
    details: exists ? changes : [],
    hint: `run \`tspkg install\` and commit ${LOCKFILE}`,
  });
}
