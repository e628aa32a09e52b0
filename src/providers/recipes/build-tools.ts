import { buildSpec, type Style } from '../../build/spec.ts';
import type { RecipeVersion } from '../../model/recipe/recipe.ts';
import { dependenciesOf } from '../../model/recipe/requirements.ts';
import type { Target } from '../../model/target/target.ts';

/** The tools that each build style runs. `finder` is what it needs to find a recipe's dependencies, if there are any. */
type StyleTools = (finder: readonly string[]) => Record<Style, readonly string[]>;

/** What a lock of format 1 means, since it does not list a package's tools. This never changes. */
export const FORMAT_1_TOOLS: StyleTools = (finder) => ({
  autotools: ['make', 'pkgconf'],
  cmake: ['cmake', 'ninja', ...finder],
  meson: ['meson', 'ninja', 'pkgconf'],
  make: ['make', ...finder],
  sources: [],
  prebuilt: [],
});

/** A style that gains a tool gets its row here. Locks that lack the tool stay valid. */
const TOOLS: StyleTools = (finder) => ({ ...FORMAT_1_TOOLS(finder) });

/** What `autoreconf = true` runs. */
const AUTOTOOLS = ['autoconf', 'automake', 'autopoint', 'libtool', 'm4'];

/** The names of the tools that a recipe's build runs. */
export function buildTools(
  recipe: RecipeVersion,
  target: Target,
  features: readonly string[],
  styles = TOOLS,
): string[] {
  if (recipe.kind === 'toolchain') return [];
  const { style, tools = [], autoreconf } = buildSpec(recipe, target, features);
  const finder = dependenciesOf(recipe, target, features).length > 0 ? ['pkgconf'] : [];
  return [...new Set([...styles(finder)[style], ...(autoreconf ? AUTOTOOLS : []), ...namedTools(tools)])].sort();
}

export function namedTools(tools: readonly string[] = []): string[] {
  return tools.map((name) => name.toLowerCase());
}
