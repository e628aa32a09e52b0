import { unlinkSync, writeFileSync } from 'node:fs';
import { ifExists, isInside, readJson } from '../../base/files.ts';
import { sha256 } from '../../base/text/canonical.ts';
import type { ProjectStyle } from '../../build/styles/style.ts';
import { areCurrent, type Stamps } from '../install/ready.ts';
import type { PackageOutput } from './model.ts';
import { DESCRIPTION, LIBRARY } from './output.ts';
import type { SourceChanges, Sources } from './sources.ts';
import { isForDependents, type OwnFlags } from './surroundings.ts';

/** The variables of the user's that change what is built. */
const FLAG_VARIABLES = ['CFLAGS', 'CXXFLAGS', 'CPPFLAGS', 'LDFLAGS', 'LDLIBS'];

/** Hashes of what packages give those that need them, by what a change means for those. */
export interface Offer {
  /** They are configured anew. */
  readonly descriptions: string;
  /** Their links to the files are made anew. */
  readonly paths: string;
  /** They compile what includes them. */
  readonly headers: string;
  /** They link their programs. */
  readonly libraries: string;
}

/** Raise it when `State` or the layout of a package's folder changes. Each package is then built anew. */
const STATE_FORMAT = 1;

/** What a package's folder keeps from one build to the next. */
export interface State {
  /** The hash of all that it was configured with. */
  readonly settings: string;
  readonly sources: Sources;
  /** The Makefiles outside a copy. A change of one counts as a change of the settings. */
  readonly shared: Stamps;
  readonly offered: Offer;
  readonly flags: OwnFlags;
  /** Set once the build has succeeded. */
  readonly done?: Done;
}

interface Done {
  readonly output: PackageOutput;
  /** The build's other inputs, and the files of `output`. */
  readonly stamps: Stamps;
  readonly settles: boolean;
  readonly links: boolean;
  /** The stamp of the style's file of rules, and the hash of the names of all that the build has made. */
  readonly rules: string;
  readonly made: string;
}

export function settingsOf(facts: unknown, variables: NodeJS.ProcessEnv, offered: Offer): string {
  return digest([STATE_FORMAT, facts, FLAG_VARIABLES.map((name) => variables[name]), offered.descriptions]);
}

/** The last build's state, if it had these settings. */
export function readState(file: string, settings: string): State | undefined {
  const kept = readJson<State>(file);
  return kept?.settings === settings && areCurrent(kept.shared) ? kept : undefined;
}

/** A file that was cut short counts as none. To rename over the old one would wait for the disk. */
export function saveState(file: string, state: State): void {
  ifExists(() => unlinkSync(file));
  writeFileSync(file, JSON.stringify(state));
}

/** Whether the build system would find nothing to do. */
export function isUpToDate(
  { offered: before }: State,
  done: Done,
  { changed, removed }: SourceChanges,
  offered: Offer,
  style: ProjectStyle | undefined,
): boolean {
  // A style that lists its inputs has the headers that it reads among them.
  const hasSameHeaders = before.headers === offered.headers || style?.inputs !== undefined;
  const hasSameLibraries = before.libraries === offered.libraries || !done.links;
  const isSame = changed.length + removed.length === 0 && before.paths === offered.paths;
  return done.settles && isSame && hasSameHeaders && hasSameLibraries && areCurrent(done.stamps);
}

export function digest(value: unknown): string {
  return sha256(JSON.stringify(value ?? null));
}

export function outputStamps({ stamps, output }: Done): Stamps {
  return Object.fromEntries(Object.entries(stamps).filter(([path]) => isInside(output.root, path)));
}

export function offerOf({ files }: PackageOutput): Offer {
  const offered = Object.entries(files).filter(([path]) => isForDependents(path));
  const hashes = (holds: (path: string) => boolean) =>
    offered.flatMap(([path, { hash }]) => (holds(path) ? [path, hash] : []));
  const libraries = offered.flatMap(([path]) => (LIBRARY.test(path) ? path : []));
  return {
    descriptions: digest([hashes((path) => DESCRIPTION.test(path)), libraries]),
    paths: digest(offered.map(([path, { from }]) => [path, LIBRARY.test(path) || from])),
    headers: digest(hashes((path) => !LIBRARY.test(path))),
    libraries: digest(hashes((path) => LIBRARY.test(path))),
  };
}

export function joinOffers(offers: readonly Offer[]): Offer {
  const joined = (part: keyof Offer) => digest(offers.map((each) => each[part]));
  return {
    descriptions: joined('descriptions'),
    paths: joined('paths'),
    headers: joined('headers'),
    libraries: joined('libraries'),
  };
}
