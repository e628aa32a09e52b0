import { TspkgError } from '../../base/errors.ts';
import { buildSpec } from '../../build/spec.ts';
import type { RecipeVersion } from '../../model/recipe/recipe.ts';
import { glibcFloor, type Target } from '../../model/target/target.ts';
import { compareVersions } from '../../model/version.ts';

/** The glibc to which a library raises the target's floor, if any. A target that states a lower floor is refused. */
export function raisedFloor(recipe: RecipeVersion, target: Target, features: readonly string[]): string | undefined {
  if (recipe.kind !== 'library' || target.libc !== 'glibc') return undefined;
  const { glibc } = buildSpec(recipe, target, features);
  if (glibc === undefined || compareVersions(glibc, glibcFloor(target)) <= 0) return undefined;
  if (target.glibc === undefined) return glibc;
  throw new TspkgError('glibc-floor', `${recipe.name} ${recipe.version} cannot be used for ${target.name}`, {
    details: [`it needs glibc ${glibc}, but the target must run on glibc ${target.glibc}`],
    hint: `use the target ${target.triple}.${glibc} or ${target.triple}, or a musl target`,
  });
}
