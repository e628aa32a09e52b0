import { TspkgError } from '../base/errors.ts';
import { DEBIAN, debianName } from '../debian/names.ts';
import { findRecipe } from '../model/recipe/find.ts';
import type { Catalog } from '../model/recipe/recipe.ts';
import type { Graph } from './graph.ts';

/** The package that `asked` names, and the part of each graph that leads to it. Throws where no graph has it. */
export function explainPresence(catalog: Catalog, graphs: readonly Graph[], asked: string) {
  const having = (wanted: string) => graphs.filter(({ packages }) => packages.some(({ name }) => name === wanted));
  const word = asked.toLowerCase();
  const present = [word, DEBIAN + word].find((name) => having(name).length > 0);
  const recipe = present || debianName(word) ? undefined : findRecipe(catalog, asked);
  const name = recipe?.name ?? present ?? word;
  const paths = having(name).map((graph) => pathsTo(graph, name));
  if (paths.length > 0) return { name, paths };
  const targets = graphs.map(({ target }) => target).join(' or ');
  throw new TspkgError('not-a-dependency', `\`${name}\` is not among the libraries for ${targets}`, {
    hint:
      !recipe || recipe.kind === 'library'
        ? `\`tspkg add ${name}\` adds it`
        : 'it is a tool or a part of the toolchain, which tspkg pins by itself',
  });
}

function pathsTo(graph: Graph, name: string): Graph {
  const above = new Set([name]);
  for (const child of above) {
    for (const other of graph.packages)
      if (other.dependencies.some((edge) => edge.name === child)) above.add(other.name);
  }
  const leading = <T extends { name: string }>(items: readonly T[]) => items.filter((item) => above.has(item.name));
  const packages = leading(graph.packages).map((each) => ({ ...each, dependencies: leading(each.dependencies) }));
  return { target: graph.target, dependencies: leading(graph.dependencies), packages };
}
