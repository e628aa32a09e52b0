import { existsSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { TspkgError } from '../base/errors.ts';
import { encodeText, PLAIN_TEXT } from '../base/text/decode.ts';
import { findProject, MANIFEST } from '../model/project-folder.ts';
import { type Manifest, parseManifest, readManifest } from '../project/manifest.ts';
import { recipesFolder } from '../project/recipes-folder.ts';
import { saveFiles } from '../project/save.ts';
import { RECIPE_FILE } from '../recipe/load.ts';

export interface RecipeFiles {
  readonly folder: string;
  readonly files: Readonly<Record<string, string | Buffer>>;
}

/** The manifest of the project that a folder is in, or an empty one there. */
export function manifestAt(cwd: string): Manifest {
  const root = findProject(cwd);
  return root ? readManifest(root) : parseManifest(cwd, '', PLAIN_TEXT);
}

/** Where a new recipe of this name goes. Throws where there is one. */
export function freeFolder(manifest: Manifest, name: string, hint: string): string {
  const folder = resolve(manifest.root, recipesFolder(manifest).recipes, name);
  if (!existsSync(join(folder, RECIPE_FILE))) return folder;
  throw new TspkgError('recipe-exists', `${relative('.', folder)} already holds a recipe`, { hint });
}

/** Writes the files that are not there yet, and names their folder in the manifest. */
export function writeRecipes(manifest: Manifest, recipes: readonly RecipeFiles[]): void {
  const { text } = recipesFolder(manifest);
  const entries = recipes.flatMap(({ folder, files }) =>
    Object.entries(files)
      .filter(([path]) => !existsSync(join(folder, path)))
      .map(([path, contents]) => [relative(manifest.root, join(folder, path)), Buffer.from(contents)]),
  );
  saveFiles(manifest.root, {
    ...Object.fromEntries(entries),
    ...(text !== manifest.toml.text && { [MANIFEST]: encodeText(text, manifest.style) }),
  });
}
