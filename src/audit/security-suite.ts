import { debianName } from '../debian/names.ts';
import { lookUpRecipe } from '../model/recipe/find.ts';
import type { Catalog } from '../model/recipe/recipe.ts';
import type { Advisory } from './source.ts';

/** What to say of a `debian:` package where its release has fixes that no update brings. */
export function securitySuiteNote(catalog: Catalog, name: string, unfixed: readonly Advisory[]): string | undefined {
  const own = debianName(name);
  if (own === undefined || !unfixed.some(({ fixedIn }) => fixedIn?.startsWith("Debian's "))) return undefined;
  const recipe = lookUpRecipe(catalog, own);
  const note = '`debian:` packages come from a release, not from its security suite.';
  return recipe ? `${note} The recipe \`${recipe.name}\` may have these fixes.` : note;
}
