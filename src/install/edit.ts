import { resolve } from 'node:path';
import { TspkgError } from '../base/errors.ts';
import { didYouMean } from '../base/text/nearest.ts';
import { findProject, LOCKFILE, requireProject } from '../model/project-folder.ts';
import type { Lock } from '../project/lock-schema.ts';
import { namedTargets } from '../project/select.ts';
import { TOOLCHAIN_NAMES } from '../toolchain/list.ts';
import { type AddChoices, addDependencies, removeDependencies } from './edit-dependencies.ts';
import { addTargets, type Settings, withSettings, withSuiteStated } from './edit-settings.ts';
import { type Change, changeProject } from './install.ts';
import { inUse } from './lock-changes.ts';
import { STANDARD_TOOLS } from './lock-tools.ts';
import type { Installed, ProjectOptions } from './options.ts';

export interface InitOptions extends ProjectOptions, Settings {
  /** Default: `TSPKG_TARGET`, or the host's. */
  readonly targets?: readonly string[];
}

export interface AddOptions extends InitOptions, AddChoices {}

/** Writes a manifest in the folder, or adds targets to the one there, and installs. */
export function init(options: InitOptions = {}): Promise<Installed> {
  const edit: Change['edit'] = (manifest) => {
    const targets = namedTargets(options.targets);
    return { text: withSuiteStated(manifest, withSettings(addTargets(manifest, targets), targets, options).toml.text) };
  };
  return changeProject(resolve(options.cwd ?? '.'), options, { edit });
}

/** Adds libraries or tools, each written `NAME` or `NAME@RANGE`, and installs. */
export function add(specs: readonly string[], options: AddOptions = {}): Promise<Installed> {
  const edit: Change['edit'] = (manifest, catalog) => {
    // TSPKG_TARGET starts a manifest, but does not narrow what is added to one.
    const targets = manifest.toml.text === '' ? namedTargets(options.targets) : (options.targets ?? []);
    const prepared = withSettings(addTargets(manifest, targets), targets, options);
    const { features, defaultFeatures, tool } = options;
    const write = addDependencies(prepared, catalog, specs, { targets, features, defaultFeatures, tool });
    const finish = (lock?: Lock) => withSuiteStated(manifest, write(lock));
    return { text: finish(), finish };
  };
  return changeProject(findProject(options.cwd) ?? resolve(options.cwd ?? '.'), options, { edit });
}

/** Removes libraries or tools from every table of the manifest, and installs. */
export async function remove(names: readonly string[], options: ProjectOptions = {}): Promise<Installed> {
  const edit: Change['edit'] = (manifest, catalog) => ({ text: removeDependencies(manifest, catalog, names) });
  return changeProject(requireProject(options.cwd), options, { edit });
}

/** Moves the named packages, or all, to the newest versions that the manifest allows, and installs. */
export async function update(names: readonly string[] = [], options: ProjectOptions = {}): Promise<Installed> {
  const wanted = names.map((name) => name.toLowerCase());
  const edit: Change['edit'] = (manifest, _, lock) => {
    for (const name of wanted) requireLocked(lock, name);
    return { text: manifest.toml.text };
  };
  return changeProject(requireProject(options.cwd), options, { edit, update: wanted.length > 0 ? wanted : 'all' });
}

function requireLocked(lock: Lock | undefined, name: string): void {
  const names = Object.values(lock?.target ?? {}).flatMap(({ toolchain, libraries, tools }) => [
    ...Object.entries({ ...tools, ...inUse(libraries) }).flatMap(([own, { requested = [] }]) => [own, ...requested]),
    ...TOOLCHAIN_NAMES.filter((kind) => kind === toolchain.kind),
  ]);
  if (!names.includes(name) && !STANDARD_TOOLS.includes(name))
    throw new TspkgError('not-locked', `${LOCKFILE} has no \`${name}\``, { hint: didYouMean(name, names) });
}
