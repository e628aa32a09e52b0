import { resolve } from 'node:path';
import { draftFrom, nameOf } from '../generate/given-source.ts';
import { recipeText, testText } from '../generate/recipe-text.ts';
import type { ProjectOptions } from '../install/options.ts';
import { builtinCatalog } from '../recipe/catalog.ts';
import { RECIPE_FILE } from '../recipe/load.ts';
import { withSession } from '../store/session.ts';
import { freeFolder, manifestAt, writeRecipes } from './write-recipes.ts';

export interface NewRecipeOptions extends ProjectOptions {
  readonly name?: string;
  readonly version?: string;
}

/** Starts a recipe from an archive, its address, a folder or a repository. Returns its name and folder. */
export async function newRecipe(from: string, options: NewRecipeOptions = {}) {
  const cwd = resolve(options.cwd ?? '.');
  const manifest = manifestAt(cwd);
  const given = { from, cwd, name: options.name, version: options.version };
  const name = nameOf(given);
  const folder = freeFolder(manifest, name, 'pick another --name');
  const files = await withSession(options, async (session) => {
    const draft = await draftFrom(session, given, folder, builtinCatalog());
    const stem = name.replace(/^lib(?=\w)/, '');
    const [header] = draft.headers().sort((a, b) => Number(b.includes(stem)) - Number(a.includes(stem)));
    return { [RECIPE_FILE]: recipeText(draft.recipe()), 'test.c': testText(header) };
  });
  writeRecipes(manifest, [{ folder, files }]);
  return { name, folder };
}
