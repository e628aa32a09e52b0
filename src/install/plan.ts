import { TspkgError } from '../base/errors.ts';
import { memoize } from '../base/memoize.ts';
import { buildTools, packageStep } from '../build/package-step.ts';
import type { Origin } from '../model/origin.ts';
import { LOCKFILE } from '../model/project-folder.ts';
import type { Catalog, LockedRecipes } from '../model/recipe/recipe.ts';
import { hostToolTarget } from '../model/target/host.ts';
import type { Target } from '../model/target/target.ts';
import type { LockedTarget } from '../project/lockfile.ts';
import type { Manifest } from '../project/manifest.ts';
import { planDebian } from '../providers/debian/plan-debian.ts';
import { builtinCatalog } from '../recipe/catalog.ts';
import type { PlannedLibrary, PlannedTool } from '../step/planned.ts';
import type { Step } from '../step/step.ts';
import type { Toolchain } from '../step/toolchain.ts';
import { archiveOrigins } from '../toolchain/gcc/archive-step.ts';
import { zigToolchain } from '../toolchain/zig/provider.ts';
import type { LockedProject } from './lock-project.ts';
import { STANDARD_TOOLS } from './lock-tools.ts';
import { lockedRecipe } from './pin.ts';
import { planToolchain } from './plan-toolchain.ts';

/** The steps that make one target of a lock true. */
export interface Plan {
  readonly target: Target;
  readonly locked: LockedTarget;
  readonly toolchain: Toolchain;
  /** Compiles for the host. Its parts come only when something asks for them. */
  readonly hostToolchain: Toolchain;
  /** Dependencies first. */
  readonly libraries: readonly PlannedLibrary[];
  /** The environment's host tools, which come on first use. */
  readonly tools: readonly PlannedTool[];
}

export function planProject(manifest: Manifest, { lock, catalog }: LockedProject, targets = manifest.targets): Plan[] {
  return targets.map((target) =>
    planTarget(target, lock.target[target.name] as LockedTarget, catalog, archiveOrigins(manifest, target)),
  );
}

/** `origins` are those of a vendor's toolchain, which the lock does not hold. */
export function planTarget(
  stated: Target,
  locked: LockedTarget,
  catalog: Catalog,
  origins: readonly Origin[] = [],
): Plan {
  const builtin = builtinCatalog();
  const recipes: LockedRecipes = (name) => lockedRecipe(builtin, name, pinned(locked.tools, name));
  const toolchain = planToolchain(stated, locked, recipes, origins);
  const { target } = toolchain;
  const hostToolchain = zigToolchain(hostToolTarget(), recipes);

  const tool = memoize((name: string): PlannedTool => {
    const recipe = recipes(name);
    const tools = buildTools(recipe, hostToolchain.target, []).map(tool);
    const step = packageStep({ recipe, features: [], toolchain: hostToolchain, hostToolchain, libraries: [], tools });
    const identity = `${name} ${recipe.version} ${recipe.hash}`;
    return { name, version: recipe.version, step, commands: recipe.provides?.commands ?? [], identity };
  });

  /** A library, last, after all that it needs. */
  const closure = memoize((name: string): PlannedLibrary[] => {
    const { features, dependencies, ...pin } = pinned(locked.libraries, name);
    const recipe = lockedRecipe(catalog, name, pin);
    const libraries = [...new Set(dependencies.flatMap(closure))];
    const tools = buildTools(recipe, target, features).map(tool);
    const step = packageStep({ recipe, features, toolchain, hostToolchain, libraries, tools });
    const modules = recipe.provides?.['pkg-config']?.slice(0, 1) ?? [];
    return [...libraries, { name, version: recipe.version, step, dependencies, modules }];
  });

  const built = [
    ...new Set(
      Object.keys(locked.libraries ?? {})
        .sort()
        .flatMap(closure),
    ),
  ];
  const libraries = [...built, ...planDebian(locked.debian, toolchain, built)];
  const tools = STANDARD_TOOLS.filter((name) => locked.tools[name]).map(tool);
  return { target, locked, toolchain, hostToolchain, libraries, tools };
}

/** What an environment needs from the start. */
export function eagerSteps({ toolchain, libraries }: Plan): Step[] {
  return [...toolchain.parts, ...libraries.map(({ step }) => step)];
}

/** What comes on first use. */
export function lazySteps({ toolchain, tools }: Plan): Step[] {
  return [...Object.values(toolchain.lazyParts), ...tools.map(({ step }) => step)];
}

/** All that a launcher may ask for. */
export function provisionedSteps(plan: Plan): Step[] {
  const { parts, lazyParts } = plan.hostToolchain;
  return [...lazySteps(plan), ...parts, ...Object.values(lazyParts)];
}

function pinned<T>(table: Readonly<Record<string, T>> | undefined, name: string): T {
  if (table && Object.hasOwn(table, name)) return table[name] as T;
  throw new TspkgError('stale-lock', `${LOCKFILE} does not pin ${name}`, { hint: 'run `tspkg install`' });
}
