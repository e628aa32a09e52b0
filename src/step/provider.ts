import type * as z from 'zod';
import type { Revisions } from '../model/edition.ts';
import type { About, Edge, Node, Nodes, Update } from '../model/node.ts';
import type { Profile } from '../model/profile.ts';
import type { Catalog, LockedRecipes } from '../model/recipe/recipe.ts';
import type { Requirement } from '../model/recipe/requirements.ts';
import type { Target } from '../model/target/target.ts';
import type { Demands } from '../model/variant.ts';
import type { Session } from '../store/session.ts';
import type { PlannedPackage } from './planned.ts';
import type { Toolchain } from './toolchain.ts';

/** The only code that knows one source of packages. `providers/list.ts` lists them. */
export interface Provider<N extends Node = Node> {
  readonly name: N['provider'];
  /** What the names of its packages begin with, as in `debian:`. */
  readonly prefix: string;
  /** Its entries in the lock. */
  readonly schema: z.ZodObject;
  /** Whether its packages may depend on each other in a circle. */
  readonly cyclic?: boolean;
  /** Whether a pin holds for one target alone, so that a new target cannot start from another's. */
  readonly perTarget?: boolean;
  /** Whether it takes from the manifest's Debian suite. */
  readonly usesSuite?: boolean;
  /** Refuses a requirement that nothing could meet, with no network. Gives the usual name of what it asks for. */
  check(requirement: Requirement, catalog: Catalog): string;
  /** The range that `add` writes when none is given, and these versions were locked. Default: `*`. */
  rangeFor?(versions: readonly string[]): string;
  /** All packages that `wanted` leads to. `previous` stay as far as they can. `others` are those of earlier providers. */
  lock(wanted: readonly Requirement[], previous: Nodes<N>, context: LockContext, others: Nodes): Promise<Nodes<N>>;
  /** Pins what may move while a package's version stays. It runs once for each variant, on what `lock` gave. */
  refine?(name: string, node: N, previous: N | undefined, context: LockContext): Promise<N>;
  demands?(node: N, target: Target): Demands;
  /** What a package links on this target, and the tools of its build, with those that it does not name marked. */
  needs(name: string, node: N, view: View): { links: Edge[]; tools: Edge[] };
  about(name: string, node: N, view: View): About;
  /** Reads and writes nothing. Undefined for a package that the variant has no use for. */
  plan(name: string, node: N, inputs: PlanInputs): PlannedPackage | undefined;
  /** Looks at its libraries once their trees are in the store. */
  inspect?(session: Session, libraries: readonly PlannedPackage[], target: Target): void;
}

/** The only code that knows one kind of compiler. `toolchain/list.ts` lists them. */
export interface ToolchainProvider<Pin extends ToolchainPin = ToolchainPin, Setting = unknown> {
  readonly kind: Pin['kind'];
  /** Its entry in the lock. */
  readonly schema: z.ZodObject;
  /** What the manifest says to choose it. Default: its kind. */
  readonly settingSchema?: z.ZodType<Setting>;
  readonly usesSuite?: boolean;
  /** Whether its musl may have a loader, and so dynamic programs. */
  readonly hasMuslLoader?: boolean;
  lock(setting: Setting, previous: Pin | undefined, context: LockContext): Promise<Pin>;
  /** The recipes whose downloads it is made from. The lock pins them among the host's packages. */
  recipes?(target: Target): string[];
  /** Its version, where `update` can move it and no recipe has it. */
  version?(pin: Pin): string;
  /** Names it for a person. Default: its kind. */
  title?(pin: Pin): string;
  /** Reads and writes nothing. */
  plan(pin: Pin, inputs: ToolchainInputs<Setting>): Toolchain;
}

export interface ToolchainPin {
  readonly kind: string;
}

/** What a package is built for. A host tool is a package whose variant is the host's. */
export interface Variant {
  /** It has the target, and the ABI that all code must agree on. */
  readonly toolchain: Toolchain;
  readonly profile: Profile;
}

/** The target and the recipes that a variant's packages are read with. */
export interface View {
  readonly target: Target;
  readonly catalog: Catalog;
}

export interface LockContext extends View {
  readonly session: Session;
  /** The Debian release that the manifest names. */
  readonly suite: string;
  /** Fail where the network would have to be asked. */
  readonly frozen: boolean;
  readonly update?: Update;
  /** What is updated takes what its recipe records, though its origin may have something newer. */
  readonly asRecorded?: boolean;
}

export interface PlanInputs extends Variant {
  readonly catalog: Catalog;
  readonly revisions: Revisions;
  /** Compiles what a build itself runs. */
  readonly hostToolchain: Toolchain;
  /** What `needs` named. */
  readonly links: readonly PlannedPackage[];
  readonly tools: readonly PlannedPackage[];
}

export interface ToolchainInputs<Setting = unknown> {
  readonly target: Target;
  readonly demands: Demands;
  readonly recipes: LockedRecipes;
  readonly revisions: Revisions;
  /** It may take its C library prebuilt, since it compiles only the host's tools. */
  readonly prebuiltLibc?: boolean;
  /** What the manifest in `folder` says, for what a lock does not hold. A launcher's request has no manifest. */
  readonly manifest?: { readonly folder: string; readonly setting: Setting };
}
