import { compareText } from '../../base/text/canonical.ts';
import { checkFloor, debianArch } from '../../debian/floor.ts';
import { DEBIAN, debianName } from '../../debian/names.ts';
import { isInRange } from '../../debian/relation.ts';
import { currentSuite } from '../../debian/suite.ts';
import { isUpdated, type Nodes } from '../../model/node.ts';
import type { Requirement } from '../../model/recipe/requirements.ts';
import type { LockContext } from '../../step/provider.ts';
import { choosePackages } from './choose.ts';
import { type DebianNode, meeting, nodeMeeting, type Request } from './node.ts';
import { replacement } from './replacement.ts';

/** The Debian packages of a target. The index is read only where `previous` does not hold all that is wanted. */
export async function lockDebian(
  wanted: readonly Requirement[],
  previous: Nodes<DebianNode>,
  context: LockContext,
  others: Nodes,
): Promise<Nodes<DebianNode>> {
  const { target, suite, update } = context;
  const requests = requestsOf(wanted);
  if (!requests[0]) return {};
  const what = `\`${DEBIAN}${requests[0].name}\``;
  const arch = debianArch(target, what);
  const pins = Object.entries(previous).filter(([, node]) => node.suite === suite);
  const kept = pins.filter(
    ([name, { requested = [] }]) => ![name, ...requested].some((each) => isUpdated(each, update)),
  );
  const updating = kept.length < pins.length;
  const nodes =
    (!updating && narrowed(Object.fromEntries(kept), requests)) ||
    choosePackages(await currentSuite(context, arch, what, updating), requests, Object.fromEntries(kept));
  const locked: Record<string, DebianNode> = {};
  for (const [name, node] of Object.entries(nodes)) {
    checkFloor(target, node, what);
    locked[name] = { ...node, 'replaced-by': await replacement(name, node, previous[name], others, context) };
  }
  return locked;
}

function requestsOf(wanted: readonly Requirement[]): Request[] {
  const requests = new Map<string, Request>();
  for (const { name: full, range, features, link } of wanted) {
    const name = debianName(full) ?? '';
    const other = requests.get(name);
    const shared = features.length > 0 || link === 'shared' || other?.shared === true;
    requests.set(name, { name, range: other ? `${other.range} ${range}` : range, shared });
  }
  return [...requests.values()].sort((a, b) => compareText(a.name, b.name));
}

/** The part of a lock that the requests need. Undefined where it lacks something, or would stay shared for no reason. */
function narrowed(old: Nodes<DebianNode>, requests: readonly Request[]): Nodes<DebianNode> | undefined {
  const wasShared = Object.values(old).flatMap((node) => node['requested-shared'] ?? []);
  const isShared = requests.flatMap(({ name, shared }) => (shared ? DEBIAN + name : []));
  if (wasShared.sort().join() !== isShared.sort().join()) return undefined;
  const names = new Set<string>();
  for (const request of requests) {
    const [name, node] = nodeMeeting(old, request) ?? [];
    if (!name || !node || !isInRange(node.version, request.range)) return undefined;
    names.add(name);
  }
  for (const name of names) for (const other of old[name]?.dependencies ?? []) names.add(other);
  const met = ({ requested }: DebianNode) => requests.filter(({ name }) => requested?.includes(DEBIAN + name));
  const nodes = Object.entries(old).flatMap(([name, node]) =>
    names.has(name) ? [[name, meeting(node, met(node))]] : [],
  );
  return nodes.length === names.size ? Object.fromEntries(nodes) : undefined;
}
