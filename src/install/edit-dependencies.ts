import { TspkgError } from '../base/errors.ts';
import { didYouMean } from '../base/text/nearest.ts';
import { debianName } from '../debian/names.ts';
import { MANIFEST } from '../model/project-folder.ts';
import { findRecipe } from '../model/recipe/find.ts';
import type { Catalog } from '../model/recipe/recipe.ts';
import type { RequirementData } from '../model/recipe/schema.ts';
import { parseTarget } from '../model/target/target.ts';
import { caretRange, checkRange, compareVersions } from '../model/version.ts';
import { setInManifest } from '../project/edit-manifest.ts';
import type { Lock } from '../project/lockfile.ts';
import { checkPattern, covers, type Manifest, parseManifest } from '../project/manifest.ts';
import { findTarget } from '../project/select.ts';
import { checkRequest } from '../providers/debian/lock-debian.ts';
import { projectCatalog } from '../recipe/project-catalog.ts';
import type { Session } from '../store/session.ts';
import { lockProject } from './lock-project.ts';

export interface AddChoices {
  /** Triples or patterns. Where they leave some of the manifest's targets out, the libraries are for these alone. */
  readonly targets?: readonly string[];
  readonly features?: readonly string[];
  readonly defaultFeatures?: boolean;
}

/** A line of one of the manifest's dependencies tables. */
interface Line {
  readonly path: readonly string[];
  readonly value?: RequirementData;
}

/** The manifest with those of `names` that it lacks among its targets. A new manifest always lists a target. */
export function addTargets(manifest: Manifest, names: readonly string[]): Manifest {
  const fresh = manifest.toml.text.trim() === '';
  const present = fresh ? [] : manifest.targets;
  const triples = names.filter((name) => !name.includes('*'));
  const added = new Set(triples.filter((name) => !findTarget(present, name)).map((name) => parseTarget(name).name));
  if (added.size === 0 && !fresh) return manifest;
  const implied = fresh && added.size > 0 ? [] : manifest.targets.map(({ name }) => name);
  const targets = [...(manifest.data.targets?.length ? manifest.data.targets : implied), ...added];
  const text = setInManifest(manifest.toml.text, ['targets'], targets);
  return parseManifest(manifest.root, fresh ? `${text}\n[dependencies]\n` : text, manifest.style);
}

/** The manifest's text with the libraries added. One without a range gets a caret range on the version that it resolves to. */
export async function addDependencies(
  session: Session,
  manifest: Manifest,
  lock: Lock | undefined,
  specs: readonly string[],
  choices: AddChoices,
) {
  const { catalog } = await projectCatalog(session, manifest, lock, { update: false, frozen: false });
  const entries = specs.flatMap((spec) => {
    const [, written = '', range] = /^([^@]*)(?:@(.+)?)?$/s.exec(spec) ?? [];
    const name = debianName(written) === undefined ? findRecipe(catalog, written).name : written.toLowerCase();
    if (debianName(name) !== undefined) checkRequest(name, range ?? '*', choices.features ?? []);
    else if (range !== undefined) checkRange(range);
    return linesToSet(manifest, catalog, name, choices.targets ?? []).map((line) => ({ name, range, ...line }));
  });
  const write = (fallback: (name: string) => string) =>
    entries.reduce((text, { name, range, path, value }) => {
      const old = typeof value === 'string' ? { version: value } : value;
      return setInManifest(text, path, requirement(range ?? old?.version ?? fallback(name), old, choices));
    }, manifest.toml.text);
  const trial = await lockProject(
    session,
    parseManifest(
      manifest.root,
      write(() => '*'),
      manifest.style,
    ),
    lock,
  );
  return write((name) => {
    const versions = Object.values(trial.lock.target).flatMap(({ libraries }) => libraries?.[name]?.version ?? []);
    const [oldest] = versions.sort(compareVersions);
    return oldest === undefined ? '*' : caretRange(oldest);
  });
}

export async function removeDependencies(
  session: Session,
  manifest: Manifest,
  lock: Lock | undefined,
  names: readonly string[],
) {
  const { catalog } = await projectCatalog(session, manifest, lock, { update: false, frozen: false });
  const paths = names.flatMap((name) => {
    const lines = linesOf(manifest, catalog, knownName(catalog, name));
    if (lines.length > 0) return lines.map(({ path }) => path);
    const hint = didYouMean(
      name,
      allLines(manifest).map(({ path }) => path.at(-1) ?? ''),
    );
    throw new TspkgError('not-a-dependency', `${MANIFEST} does not ask for \`${name}\``, { hint });
  });
  return paths.reduce((text, path) => setInManifest(text, path, undefined), manifest.toml.text);
}

function requirement(
  version: string,
  old: Exclude<RequirementData, string> | undefined,
  choices: AddChoices,
): RequirementData {
  const features = [...new Set([...(old?.features ?? []), ...(choices.features ?? [])])];
  const table = {
    ...old,
    version,
    ...(features.length > 0 && { features }),
    ...(choices.defaultFeatures === false && { 'default-features': false }),
  };
  return Object.keys(table).length > 1 ? table : version;
}

/** The lines that already ask for a library for all those targets, or else new ones. */
function linesToSet(manifest: Manifest, catalog: Catalog, name: string, targets: readonly string[]): Line[] {
  for (const key of targets) checkPattern(key);
  const keys = targets.map((key) => (key.includes('*') ? key : (findTarget(manifest.targets, key)?.name ?? key)));
  const existing = linesOf(manifest, catalog, name);
  const general = existing.filter(({ path }) => path[0] === 'dependencies');
  if (general.length > 0) return general;
  const named = manifest.targets.filter((target) => keys.length === 0 || keys.some((key) => covers(key, target)));
  const served = named.every((target) => existing.some(({ path }) => covers(path[1] ?? '', target)));
  if (served && named.length > 0)
    return existing.filter(({ path }) => named.some((target) => covers(path[1] ?? '', target)));
  const forAll = named.length === manifest.targets.length && !keys.some((key) => key.includes('*'));
  if (forAll) return [{ path: ['dependencies', name] }];
  return [...new Set(keys)].map(
    (key) => existing.find(({ path }) => path[1] === key) ?? { path: ['target', key, 'dependencies', name] },
  );
}

function linesOf(manifest: Manifest, catalog: Catalog, name: string): Line[] {
  return allLines(manifest).filter(({ path }) => knownName(catalog, path.at(-1) ?? '') === name);
}

function allLines({ data }: Manifest): Line[] {
  const tables = [
    { path: ['dependencies'], table: data.dependencies },
    ...Object.entries(data.target ?? {}).map(([key, { dependencies }]) => ({
      path: ['target', key, 'dependencies'],
      table: dependencies,
    })),
  ];
  return tables.flatMap(({ path, table }) =>
    Object.entries(table ?? {}).map(([key, value]) => ({ path: [...path, key], value })),
  );
}

/** A recipe's own name for an alias. A name that no recipe has stays, so that its line can still be removed. */
function knownName(catalog: Catalog, name: string): string {
  try {
    return findRecipe(catalog, name).name;
  } catch {
    return name.toLowerCase();
  }
}
