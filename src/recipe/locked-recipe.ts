import { TspkgError } from '../base/errors.ts';
import type { PatchPin } from '../model/debian-patches.ts';
import type { Node } from '../model/node.ts';
import { LOCKFILE } from '../model/project-folder.ts';
import type { Catalog, LockedRecipe } from '../model/recipe/recipe.ts';

/** The recipe that a lock pins. */
export function lockedRecipe(
  catalog: Catalog,
  name: string,
  pinned: Pick<Node, 'version' | 'revision'> & { readonly debian?: PatchPin },
): LockedRecipe {
  const { version, revision } = pinned;
  const recipe = catalog.get(name)?.versions.find((each) => each.version === version && each.revision === revision);
  if (recipe) return recipe.debian ? { ...recipe, patchPin: pinned.debian } : recipe;
  throw new TspkgError(
    'unknown-version',
    `${LOCKFILE} pins ${name} ${version} revision ${revision}, which this tspkg has no recipe for`,
    {
      hint: `upgrade tspkg, or move to a version that it knows with \`tspkg update ${name}\``,
    },
  );
}
