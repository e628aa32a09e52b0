import { TspkgError } from '../base/errors.ts';
import { buildTools } from '../build/package-step.ts';
import { parseTarget, type Target } from '../model/target/target.ts';
import { newest } from '../model/version.ts';
import type { LockedTarget } from '../project/lockfile.ts';
import { builtinCatalog } from '../recipe/catalog.ts';
import type { Resolved } from '../resolve/resolve.ts';
import { zigRecipes } from '../toolchain/zig/provider.ts';
import { isUpdated, lockedRecipe, pin, type Update } from './pin.ts';

/** The host tools that every environment offers. */
export const STANDARD_TOOLS = ['binutils', 'binutils-inspect', 'cmake', 'make', 'ninja', 'pkgconf'];

/** What tools are built for on each kind of host. A lock pins for all of them, so that it is the same on each. */
const HOST_TARGETS = ['x86_64-linux-musl', 'aarch64-macos', 'x86_64-windows-gnu'];

/** Pins the toolchain's downloads, the standard tools, and whatever these and the libraries are built with. */
export function lockTools(
  target: Target,
  toolchain: LockedTarget['toolchain'],
  libraries: readonly Resolved[],
  old: LockedTarget['tools'] | undefined,
  update?: Update,
) {
  const catalog = builtinCatalog();
  const hosts = HOST_TARGETS.map(parseTarget);
  const names = new Set([
    // A tool that became standard after a lock was written does not make that lock stale.
    ...STANDARD_TOOLS.filter((name) => catalog.get(name) && (!old || old[name] || isUpdated(name, update))),
    ...(toolchain.kind === 'zig' ? [target, ...hosts] : hosts).flatMap((each) => zigRecipes(each)),
    ...libraries.flatMap(({ recipe, features }) => buildTools(recipe, target, features)),
  ]);
  const tools: LockedTarget['tools'] = {};
  for (const name of names) {
    const known = catalog.get(name);
    if (!known || known.kind === 'library')
      throw new TspkgError('unknown-tool', `a recipe needs the tool \`${name}\`, which tspkg does not have`);
    const pinned = isUpdated(name, update) ? undefined : old?.[name];
    const recipe = pinned ? lockedRecipe(catalog, name, pinned) : newest(known);
    tools[name] = pin(recipe);
    if (recipe.kind === 'tool')
      for (const other of hosts.flatMap((host) => buildTools(recipe, host, []))) names.add(other);
  }
  return tools;
}
