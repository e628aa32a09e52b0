import { DEBIAN } from '../debian/names.ts';
import { currentSuite } from '../debian/suite.ts';
import { compareDebianVersions } from '../debian/version.ts';
import { isUpdated, type Node, type Nodes, type Update } from '../model/node.ts';
import type { Catalog } from '../model/recipe/recipe.ts';
import type { Requirement } from '../model/recipe/requirements.ts';
import { type Manifest, namedSuite } from '../project/manifest.ts';
import type { SourceNode } from '../providers/debian-source/from-source.ts';
import { providerOf } from '../providers/list.ts';
import { catalogOf, layeredCatalog } from '../recipe/catalog.ts';
import type { LockContext } from '../step/provider.ts';
import type { Trials } from './trials.ts';

/** What to lock a target with, once the `debian:` libraries that are built from source have recipes. */
export interface WithSources {
  readonly wanted: readonly Requirement[];
  readonly catalog: Catalog;
  readonly update?: Update;
  /** Notes in the nodes which of the manifest's names they stand for. */
  mark(nodes: Nodes): Nodes;
}

export async function lockedFromSource(
  manifest: Manifest,
  wanted: readonly Requirement[],
  previous: Nodes<SourceNode>,
  context: LockContext,
  trials: Trials,
): Promise<WithSources> {
  const { catalog, target, update } = context;
  const own = wanted.filter(({ name }) => name.startsWith(DEBIAN));
  const verdicts = await Promise.all(own.map((each) => needsSource(each, previous, context, trials)));
  const built = own.filter(({ name }) => own.some((other, at) => other.name === name && verdicts[at]));
  if (built.length === 0 && trials.given.size === 0) return { wanted, catalog, update, mark: (nodes) => nodes };
  const { recipesFromSource } = await import('../providers/debian-source/from-source.ts');
  const suite = namedSuite(manifest, target);
  const drafts = await trials.draftsFor(target, catalog);
  const { names, recipes } = await recipesFromSource(built, previous, { ...context, namedSuite: suite }, drafts);
  const marked = (name: string, node: SourceNode): SourceNode => {
    const requested = [...names].flatMap(([asked, recipe]) => (recipe === name ? asked : [])).sort();
    return { ...node, ...(requested.length > 0 && { requested }), ...(node.generated && { suite }) };
  };
  return {
    wanted: wanted.map((each) =>
      names.has(each.name) ? { ...each, name: names.get(each.name) ?? '', range: '*', features: [] } : each,
    ),
    catalog: layeredCatalog([catalog, catalogOf(recipes)], catalog.project),
    update: update === 'all' ? update : update?.map((name) => names.get(name) ?? name),
    mark: (nodes) => Object.fromEntries(Object.entries(nodes).map(([name, node]) => [name, marked(name, node)])),
  };
}

/** Whether Debian has no static library that fits. What a lock has from source stays so until it is updated. */
async function needsSource(
  { name, fromSource, features }: Requirement,
  previous: Nodes<Node & { glibc?: string; suite?: string }>,
  context: LockContext,
  trials: Trials,
): Promise<boolean> {
  const { target, update, suite } = context;
  if (features.length > 0) return false;
  if (fromSource || !target.debian || trials.lacksBinary(target, name)) return true;
  const [locked, node] = Object.entries(previous).find(([, { requested }]) => requested?.includes(name)) ?? [];
  if (locked && providerOf(locked) !== providerOf(name) && !isUpdated(name, update)) return true;
  if (target.glibc === undefined) return false;
  const glibc =
    (node?.suite === suite && node.glibc) || (await currentSuite(context, target.debian, `\`${name}\``, false)).glibc;
  return compareDebianVersions(target.glibc, glibc) < 0;
}
