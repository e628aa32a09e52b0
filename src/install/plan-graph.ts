import { TspkgError } from '../base/errors.ts';
import { revisionsOf } from '../model/edition.ts';
import type { Node, Nodes } from '../model/node.ts';
import { forLibraries, type Profile, RELEASE } from '../model/profile.ts';
import { LOCKFILE } from '../model/project-folder.ts';
import type { Catalog } from '../model/recipe/recipe.ts';
import { hostToolTarget } from '../model/target/host.ts';
import type { Target } from '../model/target/target.ts';
import type { LockedTarget } from '../project/lock-schema.ts';
import { providerOf } from '../providers/list.ts';
import { lockedRecipe } from '../recipe/locked-recipe.ts';
import type { PlannedPackage } from '../step/planned.ts';
import type { ToolchainInputs, ToolchainPin } from '../step/provider.ts';
import { type Step, superseded } from '../step/step.ts';
import type { Toolchain } from '../step/toolchain.ts';
import { HOST_TOOLCHAIN, planToolchain } from '../toolchain/list.ts';
import { withProfile } from '../toolchain/with-profile.ts';

export interface GraphInputs {
  readonly target: Target;
  readonly catalog: Catalog;
  readonly hostCatalog: Catalog;
  /** Default: release. */
  readonly profile?: Profile;
  readonly manifest?: ToolchainInputs['manifest'];
}

/** One variant of a graph. A package is planned when it is first asked for, after all that it needs. */
export interface PlannedVariant {
  readonly toolchain: Toolchain;
  /** Undefined for a package that the variant has no use for. */
  plan(name: string): PlannedPackage | undefined;
}

export interface PlannedGraph {
  readonly target: PlannedVariant;
  readonly host: PlannedVariant;
}

/** The steps of a locked graph, with the build keys of one edition. Those of `today`'s graph succeed them. */
export function planGraph(
  locked: LockedTarget,
  edition: number,
  inputs: GraphInputs & Pick<ToolchainInputs, 'prebuiltLibc'>,
  today?: PlannedGraph,
): PlannedGraph {
  const revisions = revisionsOf(edition);
  const recipes = (name: string) => lockedRecipe(inputs.hostCatalog, name, pinned(locked.tools, name));
  const toolchainFor = (
    pin: ToolchainPin,
    own: Omit<ToolchainInputs, 'recipes' | 'revisions'>,
    next?: PlannedVariant,
  ) => supersededToolchain(planToolchain(pin, { ...own, recipes, revisions }), next?.toolchain);
  const forHost = { target: hostToolTarget(), demands: {}, prebuiltLibc: inputs.prebuiltLibc };
  const hostToolchain = toolchainFor(HOST_TOOLCHAIN, forHost, today?.host);

  const variant = (
    nodes: Nodes,
    toolchain: Toolchain,
    catalog: Catalog,
    next?: (name: string) => PlannedPackage | undefined,
  ): PlannedVariant => {
    const planned = new Map<string, PlannedPackage | undefined>();
    const path: string[] = [];
    const plan = (name: string): PlannedPackage | undefined => {
      const [node, provider] = [pinned(nodes, name), providerOf(name)];
      if (node['replaced-by']) return plan(node['replaced-by']);
      if (planned.has(name) || (provider.cyclic && path.includes(name))) return planned.get(name);
      if (path.includes(name)) throw cycleError([...path.slice(path.indexOf(name)), name]);
      path.push(name);
      const needs = provider.needs(name, node, { target: toolchain.target, catalog });
      const links = [...new Set(needs.links.flatMap((edge) => plan(edge.name) ?? []))];
      const tools = needs.tools.flatMap((edge) => host.plan(edge.name) ?? []);
      const own = provider.plan(name, node, {
        toolchain,
        profile: toolchain.profile ?? RELEASE,
        catalog,
        revisions,
        hostToolchain,
        links,
        tools,
      });
      const successor = next?.(name)?.step;
      path.pop();
      planned.set(name, own && successor ? { ...own, step: superseded(own.step, successor) } : own);
      return planned.get(name);
    };
    return { toolchain, plan };
  };

  const host = variant(locked.tools, hostToolchain, inputs.hostCatalog, today?.host.plan);
  const own = { target: inputs.target, demands: locked, manifest: inputs.manifest };
  const [plain, { profile = RELEASE }] = [toolchainFor(locked.toolchain, own, today?.target), inputs];
  const libraries = variant(
    locked.libraries,
    withProfile(plain, forLibraries(profile)),
    inputs.catalog,
    today?.target.plan,
  );
  return { target: { ...libraries, toolchain: withProfile(plain, profile) }, host };
}

function supersededToolchain(locked: Toolchain, today: Toolchain | undefined): Toolchain {
  if (!today) return locked;
  const all = [...today.parts, ...Object.values(today.lazyParts)];
  const step = (own: Step) => superseded(own, all.find(({ name }) => name === own.name) as Step);
  return {
    ...locked,
    parts: locked.parts.map(step),
    lazyParts: Object.fromEntries(Object.entries(locked.lazyParts).map(([name, part]) => [name, step(part)])),
    components: locked.components.map((component) => ({ ...component, step: step(component.step) })),
  };
}

function pinned(nodes: Nodes, name: string): Node {
  if (Object.hasOwn(nodes, name)) return nodes[name] as Node;
  throw new TspkgError('stale-lock', `${LOCKFILE} does not pin ${name}`, { hint: 'run `tspkg install`' });
}

function cycleError(names: readonly string[]): TspkgError {
  return new TspkgError('tool-cycle', `building ${names[0]} needs ${names[0]} itself`, {
    details: [names.join(' needs ')],
    hint: 'give one of them a build style that needs no such tool, as `sources` does; or move a generator to a feature of its library, and depend on that with default-features = false',
  });
}
