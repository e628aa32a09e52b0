import { TspkgError } from '../base/errors.ts';
import { FOR_HOST } from '../install/graph.ts';
import { findRecipe } from '../model/recipe/find.ts';
import type { Catalog } from '../model/recipe/recipe.ts';
import { PROVIDERS } from '../providers/list.ts';
import type { Tree } from './tree.ts';

/**
 * The package that `asked` names, and the part of each tree that leads to it. `whole` gives the trees with the tools that
 * tspkg adds by itself, for a name that the others lack. Throws where none has it.
 */
export function explainPresence(
  catalog: Catalog,
  trees: readonly Tree[],
  asked: string,
  whole = (): readonly Tree[] => [],
) {
  const having = (wanted: string, among = trees) =>
    among.filter(({ packages }) => packages.some(({ name }) => name === wanted));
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
  const tool = name.startsWith(FOR_HOST) ? name : FOR_HOST + name;
  const implied = having(tool, whole()).map((tree) => pathsTo(tree, tool));
  if (implied.length > 0) return { name: tool, paths: implied };
  const targets = trees.map(({ target }) => target).join(' or ');
  const kind = recipe?.kind ?? 'library';
  const hints = {
    library: `\`tspkg add ${name}\` adds it`,
    tool: `\`tspkg add ${name} --tool\` adds it`,
    toolchain: undefined,
  };
  const among = kind === 'library' ? 'libraries' : 'tools';
  throw new TspkgError('not-a-dependency', `\`${name}\` is not among the ${among} for ${targets}`, {
    hint: hints[kind],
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
