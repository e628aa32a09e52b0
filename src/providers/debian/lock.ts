import { compareText } from '../../base/text/canonical.ts';
import { checkFloor, debianArch } from '../../debian/floor.ts';
import { DEBIAN, debianName } from '../../debian/names.ts';
import { isInRange } from '../../debian/relation.ts';
import { currentSuite } from '../../debian/suite.ts';
import { compareDebianVersions, splitVersion } from '../../debian/version.ts';
import { isUpdated, type Nodes } from '../../model/node.ts';
import { lookUpRecipe } from '../../model/recipe/find.ts';
import type { Catalog } from '../../model/recipe/recipe.ts';
import type { Requirement } from '../../model/recipe/requirements.ts';
import type { LockContext } from '../../step/provider.ts';
import { choosePackages } from './choose.ts';
import { type DebianNode, meeting, nodeMeeting, type Request } from './node.ts';

/** The Debian packages of a target. The index is read only where `previous` does not hold all that is wanted. */
export async function lockDebian(
  wanted: readonly Requirement[],
  previous: Nodes<DebianNode>,
  context: LockContext,
  others: Nodes,
): Promise<Nodes<DebianNode>> {
  const { target, suite, update, catalog } = context;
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
  return Object.fromEntries(
    Object.entries(nodes).map(([name, node]) => {
      checkFloor(target, node, what);
      return [name, { ...node, 'replaced-by': replacement(name, node, catalog, others) }];
    }),
  );
}

/**
 * Lets a library with a recipe stand in for a Debian package that is only a dependency, and would bring the same
 * files. It must have the same major version and be no older, as a shared library would.
 */
function replacement(name: string, node: DebianNode, catalog: Catalog, others: Nodes): string | undefined {
  const recipe = node.linkage || node.requested ? undefined : lookUpRecipe(catalog, debianName(name) ?? '')?.name;
  const ours = recipe === undefined ? undefined : others[recipe]?.version;
  const theirs = /^\d+(\.\d+)*/.exec(splitVersion(node.version).upstream)?.[0] ?? '';
  const fits =
    ours && Number.parseInt(ours, 10) === Number.parseInt(theirs, 10) && compareDebianVersions(ours, theirs) >= 0;
  return fits ? recipe : undefined;
}

function requestsOf(wanted: readonly Requirement[]): Request[] {
  const requests = new Map<string, Request>();
  for (const { name: full, range, features } of wanted) {
    const name = debianName(full) ?? '';
    const other = requests.get(name);
    const shared = features.length > 0 || other?.shared === true;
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
