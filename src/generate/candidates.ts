import { allRecipes } from '../model/recipe/find.ts';
import type { Catalog, Recipe } from '../model/recipe/recipe.ts';
import type { Candidate } from './brief.ts';
import { stemOf } from './words.ts';

/** The stems of the names by which a build may ask for a library. */
export function stemsOfRecipe({ name, provides = {} }: Recipe): string[] {
  const { 'pkg-config': modules = [], cmake = [], libs = [], headers = [] } = provides;
  return [
    name,
    ...modules,
    ...cmake,
    ...libs.slice(0, 2),
    ...headers.slice(0, 2).map((path) => path.replace(/\/.*/, '')),
  ]
    .map(stemOf)
    .filter((stem) => !['sys', 'linux', 'config'].includes(stem) || stem === stemOf(name));
}

/** Every library that has a recipe, for a source of which nothing says what it needs. */
export function catalogCandidates(catalog: Catalog, own: string): Candidate[] {
  return allRecipes(catalog)
    .filter(({ kind, name }) => kind === 'library' && stemOf(name) !== stemOf(own))
    .map((recipe) => ({ name: recipe.name, stems: stemsOfRecipe(recipe), linked: false }));
}
