import { existsSync } from 'node:fs';
import { join, sep } from 'node:path';
import { TspkgError } from '../base/errors.ts';
import { listFolder } from '../base/files.ts';
import { readText } from '../base/text/decode.ts';
import { checkToml, parseToml, type TomlFile, tomlError } from '../base/text/toml.ts';
import type { PatchPin } from '../model/debian-patches.ts';
import type { Recipe, RecipeInfo, RecipeVersion } from '../model/recipe/recipe.ts';
import { rangeOf } from '../model/recipe/requirements.ts';
import { type Behaviour, type RecipeData, type RequirementData, recipeSchema } from '../model/recipe/schema.ts';
import { checkRange, versionKey } from '../model/version.ts';
import { recordedPins } from './recorded-pins.ts';
import { type Entry, type Pins, versionsOf } from './versions.ts';

export const RECIPE_FILE = 'recipe.toml';

/** Beside a recipe, the revisions that it has superseded. Each is a whole recipe of one version, in a folder. */
const ARCHIVE = 'archive';

export function loadRecipe(name: string, folder: string): Recipe {
  const recipe = readRecipe(name, folder);
  if (!existsSync(folder + sep + ARCHIVE)) return recipe;
  const archived = listFolder(join(folder, ARCHIVE))
    .map((entry) => join(folder, ARCHIVE, entry))
    .filter((entry) => existsSync(join(entry, RECIPE_FILE)))
    .flatMap((entry) => readRecipe(name, entry).versions);
  const isCurrent = (old: RecipeVersion) =>
    recipe.versions.some(({ version, revision }) => version === old.version && revision === old.revision);
  return { ...recipe, versions: [...recipe.versions, ...archived.filter((old) => !isCurrent(old))] };
}

function readRecipe(name: string, folder: string): Recipe {
  return parseRecipe(name, folder, readText(folder + sep + RECIPE_FILE));
}

/** The recipe that `folder` would hold with this text. */
export function parseRecipe(name: string, folder: string, text: string): Recipe {
  const toml = parseToml(text, folder + sep + RECIPE_FILE);
  const data = checkToml(toml, recipeSchema);
  refuseTwins(toml, data.versions);
  // The file's own data has each name as it was written, by which the fault is found in the text.
  const bad = badRange(toml.data as RecipeData);
  if (bad) throw tomlError(toml, bad.path, bad.error.message, bad.error.hint);
  return toRecipe({ name, folder }, data, (version) => recordedPins(folder)[version]);
}

/** A recipe that a lock holds, or is about to. `pin` is the revision of Debian's patches that it was made from. */
export function generatedRecipe(name: string, data: RecipeData, pin?: PatchPin): Recipe {
  return toRecipe({ name, folder: '', generated: data }, data, () => pin);
}

function toRecipe(place: Pick<RecipeInfo, 'name' | 'folder' | 'generated'>, data: RecipeData, pins: Pins): Recipe {
  const { name, folder, generated } = place;
  const { kind = 'library', summary, homepage, license, cpe, advisories, aliases, provides } = data;
  const info = { name, folder, generated, kind, summary, homepage, license, cpe, advisories, aliases, provides };
  return Object.assign(info, { versions: versionsOf(info, data, data.versions, pins) });
}

/** The ranges that have passed. Few differ, among very many. */
const soundRanges = new Set<unknown>();

interface BadRange {
  readonly path: readonly PropertyKey[];
  readonly error: TspkgError;
}

function badRange({
  dependencies,
  features,
  target,
  versions,
}: Behaviour & { versions?: Entry[] }): BadRange | undefined {
  for (const name in dependencies) {
    const value = dependencies[name] as RequirementData;
    if (soundRanges.has(value)) continue;
    try {
      checkRange(rangeOf(value));
      if (typeof value === 'string') soundRanges.add(value);
    } catch (error) {
      if (!(error instanceof TspkgError)) throw error;
      return { path: ['dependencies', name], error };
    }
  }
  return (
    (features && badRangeUnder('features', features)) ??
    (target && badRangeUnder('target', target)) ??
    (versions && badRangeUnder('versions', versions))
  );
}

function badRangeUnder(key: string, sections: Readonly<Record<string, Behaviour>> | Behaviour[]): BadRange | undefined {
  const list = Array.isArray(sections) ? sections : Object.values(sections);
  for (let at = 0; at < list.length; at++) {
    const bad = badRange(list[at] as Behaviour);
    if (bad)
      return { ...bad, path: [key, list === sections ? at : (Object.keys(sections)[at] as string), ...bad.path] };
  }
  return undefined;
}

function refuseTwins(toml: TomlFile, versions: RecipeData['versions']): void {
  const seen = new Set<string>();
  for (let index = 0; index < versions.length; index++) {
    const { version, revision = 0 } = versions[index] as Entry;
    seen.add(revision ? `${versionKey(version)}#${revision}` : versionKey(version));
    if (seen.size > index) continue;
    const hint = `to change a version, give the new entry \`revision = ${revision + 1}\``;
    throw tomlError(toml, ['versions', index, 'version'], `version ${version} is listed twice`, hint);
  }
}
