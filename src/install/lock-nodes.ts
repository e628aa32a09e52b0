import type { Node, Nodes } from '../model/node.ts';
import type { Requirement } from '../model/recipe/requirements.ts';
import { ownedBy, PROVIDERS, providerOf } from '../providers/list.ts';
import type { LockContext } from '../step/provider.ts';

/** The packages of one variant: each provider locks those that have its names. `finish` sees each provider's in turn. */
export async function lockNodes(
  wanted: readonly Requirement[],
  previous: Nodes,
  context: LockContext,
  finish = (nodes: Nodes) => refineNodes(nodes, previous, context),
): Promise<Nodes> {
  let nodes: Nodes = {};
  for (const provider of PROVIDERS) {
    const own = ownedBy(provider, wanted, ({ name }) => name);
    const pins = Object.fromEntries(ownedBy(provider, Object.entries(previous), ([name]) => name));
    nodes = { ...nodes, ...(await finish(await provider.lock(own, pins, context, nodes))) };
  }
  return nodes;
}

export async function refineNodes(nodes: Nodes, previous: Nodes, context: LockContext): Promise<Nodes> {
  const refined: Record<string, Node> = {};
  for (const [name, node] of Object.entries(nodes))
    refined[name] = (await providerOf(name).refine?.(name, node, previous[name], context)) ?? node;
  return refined;
}
