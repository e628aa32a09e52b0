import { resolve } from 'node:path';
import { TspkgError } from '../base/errors.ts';
import { didYouMean } from '../base/text/nearest.ts';
import { DEBIAN } from '../debian/names.ts';
import { findProject, LOCKFILE, requireProject } from '../model/project-folder.ts';
import type { Lock } from '../project/lockfile.ts';
import { namedTargets } from '../project/select.ts';
import { type AddChoices, addDependencies, addTargets, removeDependencies } from './edit-dependencies.ts';
import { type Settings, withSettings, withSuiteStated } from './edit-settings.ts';
import { type Change, changeProject, type Installed, type ProjectOptions } from './install.ts';
import { librariesOf } from './lock-changes.ts';
import { STANDARD_TOOLS } from './lock-tools.ts';

export interface InitOptions extends ProjectOptions, Settings {
  /** Default: `TSPKG_TARGET`, or the host's. */
  readonly targets?: readonly string[];
}

export interface AddOptions extends InitOptions, AddChoices {}

/** Writes a manifest in the folder, or adds targets to the one there, and installs. */
export function init(options: InitOptions = {}): Promise<Installed> {
  const edit: Change['edit'] = async (manifest) => {
    const targets = namedTargets(options.targets);
    return withSuiteStated(manifest, withSettings(addTargets(manifest, targets), targets, options).toml.text);
  };
  return changeProject(resolve(options.cwd ?? '.'), options, { edit });
}

/** Adds libraries, each written `NAME` or `NAME@RANGE`, and installs. */
export function add(specs: readonly string[], options: AddOptions = {}): Promise<Installed> {
  const edit: Change['edit'] = async (manifest, lock, session) => {
    // TSPKG_TARGET starts a manifest, but does not narrow what is added to one.
    const targets = manifest.toml.text === '' ? namedTargets(options.targets) : (options.targets ?? []);
    const prepared = withSettings(addTargets(manifest, targets), targets, options);
    return withSuiteStated(manifest, await addDependencies(session, prepared, lock, specs, { ...options, targets }));
  };
  return changeProject(findProject(options.cwd) ?? resolve(options.cwd ?? '.'), options, { edit });
}

/** Removes libraries from every table of the manifest, and installs. */
export async function remove(names: readonly string[], options: ProjectOptions = {}): Promise<Installed> {
  const edit: Change['edit'] = (manifest, lock, session) => removeDependencies(session, manifest, lock, names);
  return changeProject(requireProject(options.cwd), options, { edit });
}

/** Moves the named packages, or all, to the newest versions that the manifest allows, and installs. */
export async function update(names: readonly string[] = [], options: ProjectOptions = {}): Promise<Installed> {
  const wanted = names.map((name) => name.toLowerCase());
  const edit: Change['edit'] = async (manifest, lock) => {
    for (const name of wanted) requireLocked(lock, name);
    return manifest.toml.text;
  };
  return changeProject(requireProject(options.cwd), options, { edit, update: wanted.length > 0 ? wanted : 'all' });
}

function requireLocked(lock: Lock | undefined, name: string): void {
  const names = Object.values(lock?.target ?? {}).flatMap((locked) => [
    ...Object.keys({ ...locked.tools, ...librariesOf(locked) }),
    ...Object.keys(locked.debian?.requested ?? {}).map((each) => DEBIAN + each),
    ...(locked.toolchain.kind === 'gcc' ? ['gcc'] : []),
  ]);
  if (!names.includes(name) && !STANDARD_TOOLS.includes(name))
    throw new TspkgError('not-locked', `${LOCKFILE} has no \`${name}\``, { hint: didYouMean(name, names) });
}
