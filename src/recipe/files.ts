import { readFileSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { TspkgError } from '../base/errors.ts';
import { ifExists } from '../base/files.ts';
import { withUnixLines } from '../base/text/line-ends.ts';
import type { RecipeInfo } from '../model/recipe/recipe.ts';

/** A patch that the manifest in `root` names for a dependency. */
export function readManifestPatch(root: string, path: string): Buffer {
  const file = resolve(root, path.replaceAll('\\', '/'));
  if (statSync(file, { throwIfNoEntry: false })?.isFile()) return withUnixLines(readFileSync(file));
  throw new TspkgError('bad-options', `there is no patch \`${path}\``, { hint: 'paths are relative to the manifest' });
}

/** A patch or other file that a recipe names, as its hash covers it: with LF line ends. */
export function readRecipeFile({ name, folder }: Pick<RecipeInfo, 'name' | 'folder'>, path: string): Buffer {
  const file = resolve(folder, path);
  const bytes = ifExists(() => readFileSync(file));
  if (bytes) return withUnixLines(bytes);
  throw new TspkgError('bad-recipe', `the recipe of ${name} names \`${path}\`, which does not exist`, {
    details: [`looked for ${file}`],
  });
}
