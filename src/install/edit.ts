import { resolve } from 'node:path';
import { TspkgError } from '../base/errors.ts';
import { didYouMean } from '../base/text/nearest.ts';
import { findProject, LOCKFILE, requireProject } from '../model/project-folder.ts';
import type { Lock } from '../project/lock-schema.ts';
import { parseManifest } from '../project/manifest.ts';
import { recipesFolder } from '../project/recipes-folder.ts';
import { namedTargets } from '../project/select.ts';
import { catalogOf, layeredCatalog } from '../recipe/catalog.ts';
import { TOOLCHAIN_NAMES } from '../toolchain/list.ts';
import { type AddChoices, addDependencies, removeDependencies } from './edit-dependencies.ts';
import { addTargets, type Settings, withSettings, withSuiteStated } from './edit-settings.ts';
import { type Change, changeProject } from './install.ts';
import { inUse } from './lock-changes.ts';
import { STANDARD_TOOLS } from './lock-tools.ts';
import { offerDebian } from './offer-debian.ts';
import type { Installed, ProjectOptions } from './options.ts';

export interface InitOptions extends ProjectOptions, Settings {
  /** Default: `TSPKG_TARGET`, or the host's. */
  readonly targets?: readonly string[];
}

export interface AddOptions extends InitOptions, AddChoices {
  /** The name and the version of a source that is added, where its own do not serve. */
  readonly name?: string;
  readonly version?: string;
}

/** A path, an archive, an address or a repository, and not a package's name. */
const SOURCE = /^(\.{1,2}$|git\+.*[:/\\]|[^@]*[/\\])|\.(tar(\.\w+)?|tgz|zip)$/;

/** Writes a manifest in the folder, or adds targets to the one there, and installs. */
export function init(options: InitOptions = {}): Promise<Installed> {
  const edit: Change['edit'] = (manifest) => {
    const targets = namedTargets(options.targets);
    const { text } = withSettings(addTargets(manifest, targets), targets, options).toml;
    return { text, finish: (lock) => withSuiteStated(manifest, text, lock) };
  };
  return changeProject(resolve(options.cwd ?? '.'), options, { edit });
}

/** Adds libraries or tools, each written `NAME`, `NAME@RANGE` or as a source, and installs. */
export function add(specs: readonly string[], options: AddOptions = {}): Promise<Installed> {
  const { features, defaultFeatures, tool, fromSource, shared, name, version } = options;
  const cwd = resolve(options.cwd ?? '.');
  const sources = [...new Set(specs)].filter((spec) => SOURCE.test(spec)).map((from) => ({ from, cwd, name, version }));
  const edit: Change['edit'] = async (manifest, own, _, { session, trials }) => {
    if ((name ?? version) !== undefined && sources.length !== 1)
      throw new TspkgError('usage', '--name and --version are for one folder, archive or repository', {
        hint: 'ask for a version of a package with NAME@RANGE',
      });
    const drafted =
      sources.length > 0
        ? await (await import('./add-sources.ts')).draftSources(session, manifest, own, sources, trials)
        : undefined;
    const catalog = layeredCatalog([catalogOf(drafted?.recipes ?? []), own]);
    const names = specs.map((spec) => (drafted?.names.has(spec) ? `${drafted.names.get(spec)}@*` : spec));
    // TSPKG_TARGET starts a manifest, but does not narrow what is added to one.
    const targets = manifest.toml.text === '' ? namedTargets(options.targets) : (options.targets ?? []);
    const prepared = withSettings(addTargets(manifest, targets), targets, options);
    const placed = drafted ? parseManifest(manifest.root, recipesFolder(prepared).text, manifest.style) : prepared;
    const write = addDependencies(placed, catalog, names, {
      targets,
      features,
      defaultFeatures,
      tool,
      fromSource,
      shared,
    });
    const finish = (lock: Lock) => withSuiteStated(manifest, write(lock), lock);
    return { text: write(), finish, recipes: drafted?.recipes, files: drafted?.files };
  };
  return changeProject(findProject(options.cwd) ?? resolve(options.cwd ?? '.'), options, { edit }).catch((error) =>
    offerDebian(error, specs, options),
  );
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
