import type { Origin } from '../model/origin.ts';
import type { LockedRecipes } from '../model/recipe/recipe.ts';
import type { Target } from '../model/target/target.ts';
import type { LockedTarget } from '../project/lockfile.ts';
import type { Toolchain } from '../step/toolchain.ts';
import { gccToolchain } from '../toolchain/gcc/provider.ts';
import { zigToolchain } from '../toolchain/zig/provider.ts';

/** The toolchain that a lock pins. Where the target states no glibc floor, what comes from Debian sets it. */
export function planToolchain(
  target: Target,
  { toolchain, debian }: LockedTarget,
  recipes: LockedRecipes,
  origins: readonly Origin[],
): Toolchain {
  const floored = (glibc?: string) => (target.libc === 'glibc' ? { ...target, glibc: target.glibc ?? glibc } : target);
  if (toolchain.kind === 'zig') return zigToolchain(floored(debian?.glibc), recipes);
  if (toolchain.kind === 'gcc') return gccToolchain(floored(toolchain.libc), toolchain);
  return gccToolchain(target, toolchain, { origins, leastGlibc: debian?.glibc });
}
