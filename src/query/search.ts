import { allRecipes, lookUpRecipe } from '../model/recipe/find.ts';
import type { Catalog, Recipe } from '../model/recipe/recipe.ts';
import { supportsTarget } from '../model/recipe/requirements.ts';
import type { Target } from '../model/target/target.ts';

/** The libraries that have all the words: by name first, then by another of their names, then by summary. */
export function searchCatalog(catalog: Catalog, words: readonly string[], target?: Target): Recipe[] {
  const wanted = words.flatMap((word) => word.toLowerCase().split(/\s+/)).filter(Boolean);
  const meant = wanted.map((word) => lookUpRecipe(catalog, word)?.name);
  const distance = (recipe: Recipe) =>
    wanted.reduce((sum, word, at) => sum + (meant[at] === recipe.name ? 0 : rank(recipe, word)), 0);
  return allRecipes(catalog)
    .filter(
      ({ kind, versions }) => kind === 'library' && versions.some((each) => !target || supportsTarget(each, target)),
    )
    .map((recipe) => ({ recipe, distance: distance(recipe) }))
    .filter(({ distance }) => Number.isFinite(distance))
    .sort((a, b) => a.distance - b.distance)
    .map(({ recipe }) => recipe);
}

function rank({ name, aliases = [], provides = {}, summary }: Recipe, word: string): number {
  const fields = [[name], [...aliases, ...Object.values(provides).flat()], [summary]];
  return fields.findIndex((texts) => texts.some((text) => text.toLowerCase().includes(word))) + 1 || Infinity;
}
