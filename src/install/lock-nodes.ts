import type { Nodes } from '../model/node.ts';
import type { Requirement } from '../model/recipe/requirements.ts';
import { ownedBy, PROVIDERS } from '../providers/list.ts';
import type { LockContext } from '../step/provider.ts';

/** The packages of one variant: each provider locks those that have its names. */
export async function lockNodes(wanted: readonly Requirement[], previous: Nodes, context: LockContext): Promise<Nodes> {
  let nodes: Nodes = {};
  for (const provider of PROVIDERS) {
    const own = ownedBy(provider, wanted, ({ name }) => name);
    const pins = Object.fromEntries(ownedBy(provider, Object.entries(previous), ([name]) => name));
    nodes = { ...nodes, ...(await provider.lock(own, pins, context, nodes)) };
  }
  return nodes;
}
