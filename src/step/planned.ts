import type { Step } from './step.ts';

/** A library of the lock. Its tree holds `include/`, `lib/`, `lib/pkgconfig/` and `share/licenses/<name>/`. */
export interface PlannedLibrary {
  readonly name: string;
  readonly version: string;
  readonly step: Step;
  /** The names of the libraries that it needs directly. */
  readonly dependencies: readonly string[];
  /** The pkg-config modules that linking "this library" means. Empty: every `.pc` file of its tree. */
  readonly modules: readonly string[];
  /** It is linked only as far as the modules of other libraries require it. */
  readonly indirect?: boolean;
}

/** A program for the host. Its tree holds `bin/<command>` for each of its commands. */
export interface PlannedTool {
  readonly name: string;
  readonly version: string;
  readonly step: Step;
  readonly commands: readonly string[];
  /** Stands for the tool in other build keys. Unlike its own key, it is the same on every host. */
  readonly identity: string;
}
