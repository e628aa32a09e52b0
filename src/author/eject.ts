import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { stringify } from 'smol-toml';
import { TspkgError } from '../base/errors.ts';
import { pathsUnder } from '../base/files.ts';
import { walk } from '../base/walk.ts';
import { DEBIAN } from '../debian/names.ts';
import { recipeText, testText } from '../generate/recipe-text.ts';
import { lockedFromSource } from '../install/from-source.ts';
import type { ProjectOptions } from '../install/options.ts';
import { projectCatalog } from '../install/project-catalog.ts';
import { Trials } from '../install/trials.ts';
import { findRecipe, lookUpRecipe } from '../model/recipe/find.ts';
import type { Catalog, Recipe } from '../model/recipe/recipe.ts';
import { toRequirement } from '../model/recipe/requirements.ts';
import { parseTarget } from '../model/target/target.ts';
import { readLock } from '../project/lockfile.ts';
import { suiteOf } from '../project/manifest.ts';
import { findTarget, namedTargets } from '../project/select.ts';
import type { SourceNode } from '../providers/debian-source/from-source.ts';
import { RECIPE_FILE } from '../recipe/load.ts';
import { PINS_FILE } from '../recipe/recorded-pins.ts';
import { withSession } from '../store/session.ts';
import { freeFolder, manifestAt, type RecipeFiles, writeRecipes } from './write-recipes.ts';

export interface EjectOptions extends ProjectOptions {
  /** Whose recipe is meant, where the targets have different ones. Default: the first that has one. */
  readonly target?: string;
}

/** Writes a generated recipe, or one of the catalogue's, among the project's own. Gives the folders, its own first. */
export async function ejectRecipe(asked: string, options: EjectOptions = {}): Promise<string[]> {
  const manifest = manifestAt(resolve(options.cwd ?? '.'));
  const lock = readLock(manifest.root)?.lock;
  const word = asked.toLowerCase();
  const [named] = namedTargets(options.target === undefined ? [] : [options.target]);
  const targets = named ? [findTarget(manifest.targets, named) ?? parseTarget(named)] : manifest.targets;
  const isMeant = ([name, { requested = [], generated }]: [string, SourceNode]) =>
    [name, ...requested, ...(generated?.aliases ?? [])].some((each) => each === word || each === DEBIAN + word);
  const nodesOf = ({ name }: { name: string }) => lock?.target[name]?.libraries ?? {};
  const meant = (each: { name: string }) =>
    Object.entries<SourceNode>(nodesOf(each)).find((entry) => entry[1].provider === 'recipe' && isMeant(entry));
  const [target = parseTarget('x86_64-linux-musl')] = [...targets.filter(meant), ...targets];
  const [locked, node] = meant(target) ?? [];
  const recipes = await withSession(options, async (session) => {
    const { catalog } = await projectCatalog(session, manifest, lock, { update: false, frozen: false });
    if (
      !node?.generated &&
      (locked || (!word.startsWith(DEBIAN) && (lookUpRecipe(catalog, word) || !word.endsWith('-dev'))))
    )
      return [findRecipe(catalog, locked ?? word)];
    const name = node?.generated?.aliases?.[0] ?? (word.startsWith(DEBIAN) ? word : DEBIAN + word);
    const context = { session, target, catalog, suite: suiteOf(manifest, target), frozen: false };
    const trials = new Trials(session);
    const wanted = [{ ...toRequirement(name, '*'), fromSource: true }];
    const previous =
      locked && node ? { ...nodesOf(target), [locked]: { ...node, requested: [name] } } : nodesOf(target);
    const built = await lockedFromSource(manifest, wanted, previous, context, trials);
    return withGenerated(built.catalog, findRecipe(built.catalog, built.wanted[0]?.name ?? name));
  });
  const written = recipes.map((recipe) => ({
    folder: freeFolder(manifest, recipe.name, 'edit that one'),
    files: filesOf(recipe),
  }));
  writeRecipes(manifest, written);
  return written.map(({ folder }) => folder);
}

/** A project's recipe can depend only on recipes that stand in files. */
function withGenerated(catalog: Catalog, recipe: Recipe): Recipe[] {
  const needs = ({ generated }: Recipe) =>
    Object.keys(generated?.dependencies ?? {}).flatMap(
      (name) => (catalog.get(name)?.generated && catalog.get(name)) || [],
    );
  return walk([recipe], needs).order.reverse();
}

function filesOf({ name, kind, folder, generated, versions }: Recipe): RecipeFiles['files'] {
  if (kind === 'toolchain')
    throw new TspkgError('usage', `\`${name}\` is a part of the toolchain, which a project cannot replace`);
  if (!generated) return Object.fromEntries(pathsUnder(folder).map((path) => [path, readFileSync(join(folder, path))]));
  const pins = versions.flatMap(({ version, debian }) => (debian?.recorded ? [[version, debian.recorded]] : []));
  return {
    [RECIPE_FILE]: recipeText(generated),
    'test.c': testText(generated.build?.headers?.[0]),
    ...(pins.length > 0 && { [PINS_FILE]: `${stringify(Object.fromEntries(pins)).trimEnd()}\n` }),
  };
}
