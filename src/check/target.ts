import { TspkgError } from '../base/errors.ts';
import { EDITION, revisionsOf } from '../model/edition.ts';
import { findProject, MANIFEST } from '../model/project-folder.ts';
import { findRecipe } from '../model/recipe/find.ts';
import { parseTarget, type Target } from '../model/target/target.ts';
import { newest } from '../model/version.ts';
import { readLock } from '../project/lockfile.ts';
import { type Manifest, readManifest } from '../project/manifest.ts';
import { findTarget, namedTargets, selectTarget } from '../project/select.ts';
import { builtinCatalog } from '../recipe/catalog.ts';
import { planToolchain, toolchainOf } from '../toolchain/list.ts';
import type { CheckedTarget } from './problems.ts';

/** Any target may be named. Where the project has it, its glibc floor and its CPU count. */
export function targetToCheck(option: string | undefined): CheckedTarget {
  const [name] = namedTargets(option === undefined ? [] : [option]);
  const root = findProject();
  const manifest = root === undefined ? undefined : readManifest(root);
  const own = manifest && (name === undefined ? selectTarget(manifest.targets) : findTarget(manifest.targets, name));
  if (manifest && own) return withLockedFloor(manifest, own);
  if (name !== undefined) return parseTarget(name);
  throw new TspkgError('usage', `there is no ${MANIFEST} here to take a target from`, {
    hint: 'name one with --target',
  });
}

/** Debian's libraries and GCC set the floor of a target that states none. */
function withLockedFloor(manifest: Manifest, target: Target): CheckedTarget {
  const locked = readLock(manifest.root)?.lock.target[target.name];
  if (target.libc === 'musl')
    return { ...target, hasMuslLoader: locked && toolchainOf(locked.toolchain).hasMuslLoader };
  if (!locked || target.libc !== 'glibc') return target;
  const recipes = (name: string) => newest(findRecipe(builtinCatalog(), name));
  return planToolchain(locked.toolchain, { target, demands: locked, recipes, revisions: revisionsOf(EDITION) }).target;
}
