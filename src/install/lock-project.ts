import { TspkgError } from '../base/errors.ts';
import { debianName } from '../debian/names.ts';
import { findRecipe } from '../model/recipe/find.ts';
import type { Catalog } from '../model/recipe/recipe.ts';
import type { Target } from '../model/target/target.ts';
import { checkRange } from '../model/version.ts';
import { LOCK_FORMAT, type Lock, type LockedTarget } from '../project/lockfile.ts';
import { located, type Manifest, requirementsFor } from '../project/manifest.ts';
import { lockDebian, withReplacements } from '../providers/debian/lock-debian.ts';
import { projectCatalog } from '../recipe/project-catalog.ts';
import { resolve } from '../resolve/resolve.ts';
import type { Step } from '../step/step.ts';
import type { Session } from '../store/session.ts';
import { lockToolchain } from '../toolchain/gcc/lock-toolchain.ts';
import { lockTools } from './lock-tools.ts';
import { isUpdated, lockedRecipe, pin, type Update } from './pin.ts';

export type { Update };

export interface LockedProject {
  readonly lock: Lock;
  readonly catalog: Catalog;
  /** Whether it rests on files that may change while the manifest and the lock do not. */
  readonly local: boolean;
  /** The steps that unpack its npm packages of recipes. */
  readonly steps: readonly Step[];
}

/** The lock that a manifest needs. What `old` pins stays, as far as the manifest allows, unless it is updated. */
export async function lockProject(
  session: Session,
  manifest: Manifest,
  old: Lock | undefined,
  { update, frozen = false }: { update?: Update; frozen?: boolean } = {},
): Promise<LockedProject> {
  const { catalog, pins, local, steps } = await projectCatalog(session, manifest, old, {
    update: update === 'all',
    frozen,
  });
  const target: Record<string, LockedTarget> = {};
  for (const each of manifest.targets) {
    const before = old?.target[each.name];
    // A new target follows the others, so that one project has one version of a library where it can.
    const model = before ?? Object.values(old?.target ?? {})[0];
    if (before && manifest.data.recipes === undefined) refuseUnknownVersions(catalog, before, update);
    const libraries = resolve({
      catalog,
      target: each,
      requirements: requirements(manifest, each, catalog),
      locked: model?.libraries ?? {},
      update,
    });
    const entries = libraries.map(({ recipe, features, dependencies }) => [
      recipe.name,
      { ...pin(recipe), features, dependencies },
    ]);
    const job = { session, manifest, target: each, frozen, updates: (name: string) => isUpdated(name, update) };
    const toolchain = await lockToolchain(job, before?.toolchain);
    const debian = await lockDebian(job, before?.debian);
    target[each.name] = {
      cpu: each.cpu,
      toolchain,
      tools: lockTools(each, toolchain, libraries, model?.tools, update),
      libraries: entries.length > 0 ? Object.fromEntries(entries) : undefined,
      debian: debian && withReplacements(debian, catalog, Object.fromEntries(entries)),
    };
  }
  return { lock: { format: LOCK_FORMAT, recipes: pins, target }, catalog, local, steps };
}

function requirements(manifest: Manifest, target: Target, catalog: Catalog) {
  const withRecipes = requirementsFor(manifest, target).filter(({ name }) => debianName(name) === undefined);
  return withRecipes.map((requirement) =>
    located(manifest.toml, requirement.path, () => {
      checkRange(requirement.range);
      const { name, kind } = findRecipe(catalog, requirement.name);
      if (kind === 'library') return { ...requirement, name };
      const hint = 'a toolchain comes with every environment, and so do make, pkg-config, cmake, ninja and binutils';
      throw new TspkgError('not-a-library', `\`${name}\` is a ${kind}, not a library`, { hint });
    }),
  );
}

/** The catalogue never drops a version, so one that it lacks comes from a newer tspkg, and must not be lost quietly. */
function refuseUnknownVersions(catalog: Catalog, locked: LockedTarget, update: Update | undefined): void {
  for (const [name, pinned] of Object.entries(locked.libraries ?? {})) {
    if (!isUpdated(name, update) && catalog.get(name) && pinned.sources.length > 0) lockedRecipe(catalog, name, pinned);
  }
}
