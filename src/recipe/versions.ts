import type { PatchPin } from '../model/debian-patches.ts';
import type { Source } from '../model/origin.ts';
import type { RecipeInfo, RecipeVersion } from '../model/recipe/recipe.ts';
import type { Behaviour, DebianData, RecipeData } from '../model/recipe/schema.ts';
import { recipeHash } from './hash.ts';
import { placeOrigin } from './source.ts';

export type Pins = (version: string) => PatchPin | undefined;

type Entry = RecipeData['versions'][number];

/** Every key, so that none can be forgotten. */
type Whole<T> = { [Key in keyof Required<T>]: T[Key] };

/**
 * A recipe's versions, each with the keys that all of them share. A large graph has tens of thousands, so all are made in
 * one shape: spreading, and getters of each one's own, would take longer than parsing the files.
 */
export function versionsOf(info: RecipeInfo, shared: Behaviour, entries: Entry[], pins: Pins): RecipeVersion[] {
  return entries.map((entry) => {
    const plain: Whole<Omit<Keeping, 'source' | 'hash'>> = {
      name: info.name,
      folder: info.folder,
      generated: info.generated,
      kind: info.kind,
      summary: info.summary,
      homepage: info.homepage,
      license: info.license,
      cpe: info.cpe,
      advisories: info.advisories,
      aliases: info.aliases,
      provides: info.provides,
      targets: entry.targets ?? shared.targets,
      unsupported: entry.unsupported ?? shared.unsupported,
      dependencies: lowerKeys(entry.dependencies ?? shared.dependencies),
      features: lowerSections(entry.features ?? shared.features),
      build: entry.build ?? shared.build,
      target: lowerSections(entry.target ?? shared.target),
      version: entry.version,
      revision: entry.revision ?? 0,
      debian: entry.debian && withRecorded(entry.debian, () => pins(entry.version)),
      [KEPT]: { origins: entry.origins },
    };
    Object.defineProperty(plain, 'source', SOURCE);
    Object.defineProperty(plain, 'hash', HASH);
    return plain as Keeping;
  });
}

/** The source and the hash may read files, so they wait until this version is the one that is used. */
interface Kept {
  readonly origins: Entry['origins'];
  source?: Source;
  hash?: string;
}

const KEPT = Symbol('kept');

type Keeping = RecipeVersion & { readonly [KEPT]: Kept };

const SOURCE = {
  enumerable: true,
  get(this: Keeping): Source {
    const kept = this[KEPT];
    const title = `${this.name} ${this.version}`;
    kept.source ??= { title, origins: kept.origins.map((origin) => placeOrigin(this, origin)) };
    return kept.source;
  },
};

const HASH = {
  enumerable: true,
  get(this: Keeping): string {
    this[KEPT].hash ??= recipeHash(this);
    return this[KEPT].hash;
  },
};

function withRecorded(debian: DebianData, pin: () => PatchPin | undefined): RecipeVersion['debian'] {
  return {
    ...debian,
    get recorded() {
      return pin();
    },
  };
}

type Table<T> = Record<string, T> | undefined;

/** Names of packages and features mean the same in any letter case. */
function lowerKeys<T>(table: Table<T>): Table<T> {
  for (const name in table) {
    if (name !== name.toLowerCase())
      return Object.fromEntries(Object.entries(table).map(([key, value]) => [key.toLowerCase(), value]));
  }
  return table;
}

function lowerSections<T extends Pick<Behaviour, 'dependencies'>>(sections: Table<T>): Table<T> {
  if (!sections) return undefined;
  const lower = (section: T): T =>
    section.dependencies ? { ...section, dependencies: lowerKeys(section.dependencies) } : section;
  return Object.fromEntries(Object.entries(sections).map(([key, section]) => [key.toLowerCase(), lower(section)]));
}
