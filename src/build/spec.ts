import { join } from 'node:path';
import { TspkgError } from '../base/errors.ts';
import { MANIFEST } from '../model/project-folder.ts';
import type { BuildSpec } from '../model/recipe/build-schema.ts';
import type { LockedRecipe, RecipeVersion } from '../model/recipe/recipe.ts';
import { matchesTarget } from '../model/target/match.ts';
import type { Target } from '../model/target/target.ts';

export type Style = NonNullable<BuildSpec['style']>;

/** A recipe's build for one target and one set of features. */
export type Spec = BuildSpec & { readonly style: Style };

/** The keys that only some styles read. In any other style they would silently do nothing. */
const READ_BY: Partial<Record<keyof BuildSpec, readonly Style[]>> = {
  autoreconf: ['autotools'],
  'ignore-errors': ['autotools'],
  'separate-build': ['autotools'],
  configure: ['autotools', 'make'],
  args: ['autotools', 'cmake', 'meson', 'make'],
  'make-args': ['autotools', 'make'],
  'batch-after': ['autotools', 'make'],
  'build-dirs': ['autotools', 'cmake', 'make'],
  goals: ['autotools', 'cmake', 'meson', 'make'],
  'install-goals': ['autotools', 'cmake', 'meson', 'make'],
  prepare: ['autotools', 'cmake', 'meson', 'make', 'sources'],
  emulate: ['autotools', 'cmake', 'meson', 'make', 'sources'],
  'stand-ins': ['autotools', 'cmake', 'meson', 'make'],
  'config-scripts': ['autotools', 'cmake', 'meson', 'make'],
  sources: ['sources'],
  library: ['sources'],
  programs: ['sources'],
};

/** Merges `build`, then the fragments of matching targets, then those of the features, each in the recipe's order, and then the manifest's options. */
export function buildSpec(recipe: LockedRecipe, target: Target, features: readonly string[]): Spec {
  const fragments = [
    recipe.build,
    ...Object.entries(recipe.target ?? {}).map(([pattern, { build }]) => matchesTarget(pattern, target) && build),
    ...Object.entries(recipe.features ?? {}).map(([name, { on, off }]) => (features.includes(name) ? on : off)),
    recipe.options && { cflags: recipe.options.cflags, args: recipe.options.args },
  ].flatMap((fragment) => fragment || []);
  const merged = fragments.reduce(merge, {}) as BuildSpec;
  // A command is one value, though it is written as a list.
  const spec = { ...merged, configure: fragments.findLast(({ configure }) => configure)?.configure };
  const { style } = spec;
  if (!style) {
    const hint = 'set `style` under [build] to autotools, cmake, meson, make, sources or prebuilt';
    throw recipeError(recipe, `has no build style for ${target.name}`, hint);
  }
  for (const [key, styles] of Object.entries(READ_BY)) {
    if (spec[key as keyof BuildSpec] === undefined || styles.includes(style)) continue;
    if (key === 'args' && recipe.options?.args) {
      throw new TspkgError(
        'bad-options',
        `${MANIFEST} gives ${recipe.name} \`args\`, but its build has nothing to configure`,
        {
          hint: 'set its macros with `cflags`',
        },
      );
    }
    throw recipeError(
      recipe,
      `sets \`${key}\`, which the ${style} style does not read`,
      `it is for ${styles.join(', ')}`,
    );
  }
  return { ...spec, style };
}

export function recipeError(recipe: RecipeVersion, fault: string, hint?: string): TspkgError {
  const details = recipe.generated ? [] : [`in ${join(recipe.folder, 'recipe.toml')}`];
  return new TspkgError('bad-recipe', `the recipe of ${recipe.name} ${recipe.version} ${fault}`, { details, hint });
}

function merge(old: unknown, added: unknown): unknown {
  if (Array.isArray(old) && Array.isArray(added)) return [...old, ...added];
  if (!isTable(old) || !isTable(added)) return added ?? old;
  const keys = [...new Set([...Object.keys(old), ...Object.keys(added)])];
  const own = (table: Record<string, unknown>, key: string) => (Object.hasOwn(table, key) ? table[key] : undefined);
  return Object.fromEntries(keys.map((key) => [key, merge(own(old, key), own(added, key))]));
}

function isTable(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}
