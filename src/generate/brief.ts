import type { Rules } from '../debian/rules.ts';
import type { Download } from '../model/origin.ts';
import type { BuildSpec } from '../model/recipe/build-schema.ts';
import type { RecipeData } from '../model/recipe/schema.ts';
import type { Survey } from './survey.ts';
import type { System } from './systems.ts';

/** A library that a source may need. */
export interface Candidate {
  /** The name of its recipe. */
  readonly name: string;
  /** The stems of all names by which a build may ask for it. */
  readonly stems: readonly string[];
  /** Debian's build of the library links it. That may be by choice. */
  readonly linked: boolean;
}

/** The folder of a source into which its aids are unpacked. */
export const AIDS_FOLDER = 'debian-root';

/** A package that Debian installs for a build, and that serves alike for every machine: data, macros, scripts or generators. */
export interface Aid {
  readonly name: string;
  readonly stems: readonly string[];
  /** With all that it depends on. */
  readonly downloads: readonly Download[];
  readonly interpreter?: string;
  /** It is there for its compiled programs. */
  readonly compiled?: boolean;
}

/** All that is known of a source before it is built. */
export interface Brief {
  readonly name: string;
  /** The recipe without its build. */
  readonly head: RecipeData;
  readonly survey: Survey;
  /** The libraries that are wanted of it, the main one first. Default: all that it has. */
  readonly libraries?: readonly string[];
  /** Default: those that look public. */
  readonly headers?: readonly string[];
  readonly cxx?: boolean;
  readonly candidates: readonly Candidate[];
  readonly aids?: readonly Aid[];
  readonly rules?: Rules;
  /** Debian's version of it, where that is not the revision which was asked for. */
  readonly substitute?: string;
  /** The only way to build it, where that is known. */
  readonly system?: System;
  /** The paths that patches change. */
  readonly patched?: readonly string[];
  /** What the build needs in any case. */
  readonly build?: BuildSpec;
}

/** What failed builds have taught, for one build system. */
export interface Lessons {
  readonly switches: Map<string, boolean>;
  readonly build: BuildSpec;
  /** `headers` are glibc's, and get stand-ins. */
  readonly musl: { dependencies: string[]; cflags: string[]; headers: string[] };
  /** Leave out what Debian's rules turn on, and what was turned off only for its name or for being automatic. */
  plain?: boolean;
  /** Options that cannot be turned off, and keep the project's default. */
  untouched?: string[];
}
