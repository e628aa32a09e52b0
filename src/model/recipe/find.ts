import { TspkgError } from '../../base/errors.ts';
import { slipsFor } from '../../base/text/nearest.ts';
import type { Catalog, Recipe } from './recipe.ts';

/** The recipe that a person means by `name`. Throws with the nearest names where there is none. */
export function findRecipe(catalog: Catalog, name: string): Recipe {
  const recipe = lookUpRecipe(catalog, name);
  if (recipe) return recipe;
  const owners = new Map(
    allRecipes(catalog).flatMap((other) => namesOf(other).map((alias) => [stem(alias), other.name])),
  );
  // By stems, or every libNAME-dev would be near every other.
  const near = slipsFor(stem(name.trim()), owners.keys()).flatMap((alias) => owners.get(alias) ?? []);
  throw new UnknownRecipe(name, [...new Set(near)].slice(0, 3));
}

export class UnknownRecipe extends TspkgError {
  readonly asked: string;
  /** The recipes that may have been meant. */
  readonly slips: readonly string[];

  constructor(asked: string, slips: readonly string[]) {
    const hint =
      slips.length > 0
        ? `did you mean ${slips.map((name) => `\`${name}\``).join(' or ')}?`
        : '`tspkg search WORD` looks through the catalogue, and `tspkg recipe new` starts a recipe of your own';
    super('unknown-package', `there is no package named \`${asked}\``, { hint });
    this.asked = asked;
    this.slips = slips;
  }
}

/**
 * The recipe of this name, in any letter case; else the one with this alias or pkg-config module; else the only one
 * that a distribution would name so. A recipe's own name reads no other recipe.
 */
export function lookUpRecipe(catalog: Catalog, name: string): Recipe | undefined {
  const wanted = name.trim().toLowerCase();
  const exact = catalog.get(wanted);
  if (exact) return exact;
  const recipes = allRecipes(catalog);
  const named = recipes.find((recipe) => namesOf(recipe).includes(wanted));
  if (named) return named;
  for (const reduce of [stem, unnumbered]) {
    const stems = (recipe: Recipe) => [...namesOf(recipe), ...(recipe.provides?.libs ?? [])].map(stem);
    const matches = recipes.filter((recipe) => stems(recipe).includes(reduce(wanted)));
    if (matches.length === 1) return matches[0];
  }
  return undefined;
}

export function allRecipes(catalog: Catalog): Recipe[] {
  return catalog.names().flatMap((name) => catalog.get(name) ?? []);
}

function namesOf({ name, aliases = [], provides }: Recipe): string[] {
  return [name, ...aliases, ...(provides?.['pkg-config'] ?? [])].map((alias) => alias.toLowerCase());
}

/** Without what distributions put round a name: `libncurses-dev` and `ncurses-devel` are `ncurses`. */
function stem(name: string): string {
  return name
    .toLowerCase()
    .replace(/-(dev|devel|static)$/, '')
    .replace(/^lib(?=.)/, '');
}

/** Debian puts the number of the ABI before `-dev`: `zlib1g-dev`, `libncurses5-dev`, `libusb-1.0-0-dev`. */
function unnumbered(name: string): string {
  return name.endsWith('-dev') ? stem(name).replace(/-?\d[\d.-]{0,12}g?$/, '') : stem(name);
}
