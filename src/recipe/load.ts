import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { TspkgError } from '../base/errors.ts';
import { listFolder } from '../base/files.ts';
import { decodeText } from '../base/text/decode.ts';
import { checkToml, parseToml, type TomlFile, tomlError } from '../base/text/toml.ts';
import type { PatchPin } from '../model/debian-patches.ts';
import type { Source } from '../model/origin.ts';
import type { Recipe, RecipeInfo, RecipeVersion } from '../model/recipe/recipe.ts';
import { toRequirement } from '../model/recipe/requirements.ts';
import { type Behaviour, type RecipeData, recipeSchema } from '../model/recipe/schema.ts';
import { checkRange, compareVersions } from '../model/version.ts';
import { recipeHash } from './hash.ts';
import { recordedPins } from './recorded-pins.ts';
import { placeOrigin } from './source.ts';

export const RECIPE_FILE = 'recipe.toml';

/** Beside a recipe, the revisions that it has superseded. Each is a whole recipe of one version, in a folder. */
const ARCHIVE = 'archive';

export function loadRecipe(name: string, folder: string): Recipe {
  const recipe = readRecipe(name, folder);
  if (!existsSync(join(folder, ARCHIVE))) return recipe;
  const archived = listFolder(join(folder, ARCHIVE))
    .map((entry) => join(folder, ARCHIVE, entry))
    .filter((entry) => existsSync(join(entry, RECIPE_FILE)))
    .flatMap((entry) => readRecipe(name, entry).versions);
  const isCurrent = (old: RecipeVersion) =>
    recipe.versions.some(({ version, revision }) => version === old.version && revision === old.revision);
  return { ...recipe, versions: [...recipe.versions, ...archived.filter((old) => !isCurrent(old))] };
}

function readRecipe(name: string, folder: string): Recipe {
  const file = join(folder, RECIPE_FILE);
  return parseRecipe(name, folder, decodeText(readFileSync(file), file).text);
}

/** The recipe that `folder` would hold with this text. */
export function parseRecipe(name: string, folder: string, text: string): Recipe {
  const toml = parseToml(text, join(folder, RECIPE_FILE));
  const data = checkToml(toml, recipeSchema);
  refuseTwins(toml, data.versions);
  checkRanges(toml, data, []);
  for (const [index, entry] of data.versions.entries()) checkRanges(toml, entry, ['versions', index]);
  return toRecipe({ name, folder }, data, (version) => recordedPins(folder)[version]);
}

/** A recipe that a lock holds, or is about to. `pin` is the revision of Debian's patches that it was made from. */
export function generatedRecipe(name: string, data: RecipeData, pin?: PatchPin): Recipe {
  return toRecipe({ name, folder: '', generated: data }, data, () => pin);
}

type Pins = (version: string) => PatchPin | undefined;

function toRecipe(place: Pick<RecipeInfo, 'name' | 'folder' | 'generated'>, data: RecipeData, pins: Pins): Recipe {
  const {
    kind = 'library',
    summary,
    homepage,
    license,
    cpe,
    advisories,
    aliases,
    provides,
    versions,
    ...shared
  } = data;
  const info = { ...place, kind, summary, homepage, license, cpe, advisories, aliases, provides };
  return { ...info, versions: versions.map((entry) => toVersion(info, shared, entry, pins)) };
}

/** The source and the hash may read files, so they wait until this version is the one that is used. */
function toVersion(
  info: RecipeInfo,
  shared: Behaviour,
  entry: RecipeData['versions'][number],
  pins: Pins,
): RecipeVersion {
  const { version, revision = 0, origins, debian, ...own } = entry;
  let source: Source | undefined;
  let hash: string | undefined;
  return {
    ...info,
    ...inLowerCase({ ...shared, ...own }),
    version,
    revision,
    debian: debian && {
      ...debian,
      get recorded() {
        return pins(version);
      },
    },
    get source() {
      source ??= { title: `${info.name} ${version}`, origins: origins.map((origin) => placeOrigin(info, origin)) };
      return source;
    },
    get hash() {
      hash ??= recipeHash(this);
      return hash;
    },
  };
}

/** Names of packages and features mean the same in any letter case. */
function inLowerCase(behaviour: Behaviour): Behaviour {
  const needs = <T extends Pick<Behaviour, 'dependencies'>>(section: T): T =>
    section.dependencies ? { ...section, dependencies: lowerKeys(section.dependencies, (value) => value) } : section;
  const { features, target } = behaviour;
  return {
    ...needs(behaviour),
    ...(features && { features: lowerKeys(features, needs) }),
    ...(target && { target: lowerKeys(target, needs) }),
  };
}

function lowerKeys<T>(table: Record<string, T>, change: (value: T) => T): Record<string, T> {
  return Object.fromEntries(Object.entries(table).map(([key, value]) => [key.toLowerCase(), change(value)]));
}

function checkRanges(
  toml: TomlFile,
  { dependencies, features, target }: Behaviour,
  path: readonly PropertyKey[],
): void {
  for (const [name, value] of Object.entries(dependencies ?? {})) {
    try {
      checkRange(toRequirement(name, value).range);
    } catch (error) {
      throw error instanceof TspkgError
        ? tomlError(toml, [...path, 'dependencies', name], error.message, error.hint)
        : error;
    }
  }
  for (const [key, sections] of Object.entries({ features, target })) {
    for (const [name, { dependencies }] of Object.entries<Behaviour>(sections ?? {}))
      checkRanges(toml, { dependencies }, [...path, key, name]);
  }
}

function refuseTwins(toml: TomlFile, versions: RecipeData['versions']): void {
  const sorted = versions
    .map(({ version, revision = 0 }, index) => ({ version, revision, index }))
    .sort((a, b) => compareVersions(a.version, b.version) || a.revision - b.revision);
  for (const [at, { version, revision, index }] of sorted.entries()) {
    const earlier = sorted[at - 1];
    if (earlier?.revision !== revision || compareVersions(earlier.version, version) !== 0) continue;
    const hint = `to change a version, give the new entry \`revision = ${revision + 1}\``;
    throw tomlError(toml, ['versions', index, 'version'], `version ${version} is listed twice`, hint);
  }
}
