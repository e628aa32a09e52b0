import type { Environment } from '../emit/environment.ts';
import type { Source } from '../model/origin.ts';
import type { LockedRecipe } from '../model/recipe/recipe.ts';
import type { Linkage } from '../model/variant.ts';
import type { PlannedPackage } from '../step/planned.ts';
import type { Variant } from '../step/provider.ts';
import type { Toolchain } from '../step/toolchain.ts';
import type { Session } from '../store/session.ts';
import type { Spec } from './spec.ts';

/** What every build is told to install to, under a DESTDIR. It is no folder of the host's, so nothing is found in it. */
export const PREFIX = '/tspkg';

/** The date of every source file and of `__DATE__`: the first that a zip archive can hold. */
export const EPOCH_SECONDS = 315_532_800;

export interface PackageInput extends Variant {
  readonly recipe: LockedRecipe;
  readonly features: readonly string[];
  readonly linkage: Linkage;
  /** The revision of the code in this folder. */
  readonly builder: number;
  /** Compiles what the build itself runs. It plays no part in the key, which is the same on every host. */
  readonly hostToolchain: Toolchain;
  /** All that it depends on, dependencies first. */
  readonly libraries: readonly PlannedPackage[];
  readonly tools: readonly PlannedPackage[];
}

/** What is to be built. */
export interface Job extends PackageInput {
  readonly spec: Spec;
  readonly source: Source;
}

/** The folders of one build. Their paths need no quoting. */
export interface Folders {
  readonly work: string;
  /** The top of the source. */
  readonly source: string;
  /** The source's folder with the build files, where commands run. */
  readonly project: string;
  /** For styles that build outside the source. */
  readonly build: string;
  readonly destdir: string;
  /** The environment with the compiler and the dependencies. */
  readonly deps: string;
}

/** What a style works with. */
export interface Build extends Job {
  readonly folders: Folders;
  readonly environment: Environment;
  readonly session: Session;
  /** Runs a command in the clean environment, by default in `folders.project`. */
  run(command: readonly string[], options?: RunOptions): Promise<{ stdout: string; stderr: string }>;
  note(text: string): void;
}

export interface RunOptions {
  readonly cwd?: string;
  readonly env?: Readonly<Record<string, string>>;
  /** Lets make or ninja draw on the budget of jobs. Install rules are often unsafe with more than one. */
  readonly parallel?: boolean;
}
