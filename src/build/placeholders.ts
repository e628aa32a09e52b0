import { didYouMean } from '../base/text/nearest.ts';
import { type Folders, type Job, PREFIX } from './job.ts';
import { recipeError, type Spec } from './spec.ts';

/** The spec with `{prefix}` and its like filled in. `${name}` belongs to make, the shell or pkg-config, and stays. */
export function expandSpec({ spec, recipe, toolchain }: Job, { destdir, deps, source }: Folders): Spec {
  const values = new Map(
    Object.entries({ prefix: PREFIX, destdir, deps, source, triple: toolchain.target.gnu, version: recipe.version }),
  );
  const text = (word: string) =>
    word.replace(/(?<![$@%])\{([a-z]+)\}/g, (whole, name: string) => {
      const value = values.get(name);
      // Other words in braces are some script's, as in awk's {print}, unless they look like a slip.
      const hint = value === undefined ? didYouMean(name, [...values.keys()]) : undefined;
      if (hint) throw recipeError(recipe, `has the unknown placeholder ${whole}`, hint);
      return value ?? whole;
    });
  const lists = ['args', 'make-args', 'configure', 'goals', 'install-goals', 'cflags', 'ldflags'] as const;
  return {
    ...spec,
    ...Object.fromEntries(lists.map((key) => [key, spec[key]?.map(text)])),
    prepare: spec.prepare?.map((command) => command.map(text)),
    env: Object.fromEntries(Object.entries(spec.env ?? {}).map(([name, value]) => [name, text(value)])),
  };
}
