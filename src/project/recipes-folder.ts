import { TspkgError } from '../base/errors.ts';
import { MANIFEST } from '../model/project-folder.ts';
import type { Manifest } from './manifest.ts';

/** The first folder of recipes that the manifest names, and the manifest's text, which names one if it did not. */
export function recipesFolder({ data, toml: { text } }: Manifest): { recipes: string; text: string } {
  const named = [data.recipes ?? []].flat().find((entry) => !entry.startsWith('npm:'));
  if (named) return { recipes: named.replaceAll('\\', '/'), text };
  if (data.recipes !== undefined) {
    throw new TspkgError('usage', `\`recipes\` in ${MANIFEST} names no folder`, {
      hint: 'add one to that list, as in "recipes"',
    });
  }
  // A key of the top table must come before the first header. Comments at the top stay there.
  return { recipes: 'recipes', text: text.replace(/^(\s*#.*\n)*/, '$&recipes = "recipes"\n') };
}
