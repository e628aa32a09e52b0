import { TspkgError } from '../base/errors.ts';
import { sourceHashes } from '../model/origin.ts';
import { LOCKFILE } from '../model/project-folder.ts';
import type { Catalog, RecipeVersion } from '../model/recipe/recipe.ts';
import type { LockedPackage } from '../project/lockfile.ts';

/** The packages whose locked versions may move. */
export type Update = readonly string[] | 'all';

export function isUpdated(name: string, update: Update | undefined): boolean {
  return update === 'all' || (update?.includes(name) ?? false);
}

export function pin({ version, revision, hash, source }: RecipeVersion): LockedPackage {
  return { version, revision, recipe: hash, sources: sourceHashes(source) };
}

/** The recipe that a lock pins. */
export function lockedRecipe(catalog: Catalog, name: string, pinned: LockedPackage): RecipeVersion {
  const { version, revision } = pinned;
  const recipe = catalog.get(name)?.versions.find((each) => each.version === version && each.revision === revision);
  if (recipe) return recipe;
  throw new TspkgError(
    'unknown-version',
    `${LOCKFILE} pins ${name} ${version} revision ${revision}, which this tspkg has no recipe for`,
    {
      hint: `upgrade tspkg, or move to a version that it knows with \`tspkg update ${name}\``,
    },
  );
}
