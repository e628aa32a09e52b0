import { TspkgError } from '../base/errors.ts';
import { FOR_HOST } from '../install/graph.ts';
import { findRecipe } from '../model/recipe/find.ts';
import type { Catalog } from '../model/recipe/recipe.ts';
import { PROVIDERS } from '../providers/list.ts';
import type { Tree } from './tree.ts';

/** The package that `asked` names, and the part of each tree that leads to it. Throws where no tree has it. */
export function explainPresence(catalog: Catalog, trees: readonly Tree[], asked: string) {
  const having = (wanted: string) => trees.filter(({ packages }) => packages.some(({ name }) => name === wanted));
  const word = asked.toLowerCase();
  const spellings = [...PROVIDERS.map(({ prefix }) => prefix + word), FOR_HOST + word];
  const serving = trees
    .flatMap(({ dependencies }) => dependencies)
    .find(({ asked }) => spellings.includes(asked ?? ''));
  const present = spellings.find((name) => having(name).length > 0) ?? serving?.name;
  const recipe = present || word.includes(':') ? undefined : findRecipe(catalog, asked);
  const name = recipe?.name ?? present ?? word;
  const paths = having(name).map((tree) => pathsTo(tree, name));
  if (paths.length > 0) return { name, paths };
  const targets = trees.map(({ target }) => target).join(' or ');
  throw new TspkgError('not-a-dependency', `\`${name}\` is not among the libraries for ${targets}`, {
    hint:
      !recipe || recipe.kind === 'library'
        ? `\`tspkg add ${name}\` adds it`
        : 'it is a tool or a part of the toolchain that tspkg pins by itself when needed, and `why` does not show those',
  });
}

function pathsTo(tree: Tree, name: string): Tree {
  const above = new Set([name]);
  for (const child of above) {
    for (const other of tree.packages)
      if (other.dependencies.some((edge) => edge.name === child)) above.add(other.name);
  }
  const leading = <T extends { name: string }>(items: readonly T[]) => items.filter((item) => above.has(item.name));
  const packages = leading(tree.packages).map((each) => ({ ...each, dependencies: leading(each.dependencies) }));
  return { target: tree.target, dependencies: leading(tree.dependencies), packages };
}
