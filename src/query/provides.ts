import { posix } from 'node:path';
import { allRecipes, lookUpRecipe } from '../model/recipe/find.ts';
import type { Catalog, Recipe } from '../model/recipe/recipe.ts';

type Kind = Exclude<keyof NonNullable<Recipe['provides']>, 'soversion'>;

export interface Supplier {
  readonly name: string;
  /** The list of `provides` that has it, or `name`. */
  readonly kind: Kind | 'name';
  /** The entry of that list. */
  readonly entry: string;
}

/** The libraries that answer best to a header, `-lNAME`, an archive, a symbol, or a pkg-config or CMake name. */
export function findProviders(catalog: Catalog, thing: string): Supplier[] {
  const libraries = allRecipes(catalog).filter(({ kind }) => kind === 'library');
  const scorers = scorersFor(thing);
  const matches = libraries.flatMap(({ name, provides }) =>
    scorers.flatMap(([kind, score]) =>
      (provides?.[kind] ?? []).map((entry) => ({ name, kind, entry, score: score(entry) })),
    ),
  );
  const top = matches.reduce((most, { score }) => Math.max(most, score), 1);
  const best = matches.filter(({ score }) => score === top);
  if (best.length > 0) {
    const once = best.filter(({ name }, index) => best[index - 1]?.name !== name);
    return once.map(({ name, kind, entry }) => ({ name, kind, entry }));
  }
  const named = lookUpRecipe(catalog, thing);
  return named?.kind === 'library' ? [{ name: named.name, kind: 'name', entry: named.name }] : [];
}

const EXACT = 1000;

/** For each list that may hold the thing, how well an entry answers: 0 is not at all. */
function scorersFor(thing: string): [Kind, (entry: string) => number][] {
  const is = (wanted: string) => (entry: string) => (entry.toLowerCase() === wanted.toLowerCase() ? EXACT : 0);
  const header = /^[<"]?(.+\.(?:h|hh|hpp|hxx))[>"]?$/i.exec(thing)?.[1];
  if (header)
    return [['headers', (entry) => headerScore(entry.toLowerCase(), header.replaceAll('\\', '/').toLowerCase())]];
  const file = /(?:^|[/:])lib([^/]+?)\.(?:dll\.a|a|dylib|dll|so[.\d]*)$|^(.+)\.lib$/.exec(thing);
  const library = file?.[1] ?? file?.[2] ?? /^-l(.+)/.exec(thing)?.[1];
  if (library) return [['libs', is(library)]];
  const module = is(thing.replace(/\.pc$/, ''));
  // Mach-O and 32-bit Windows put an underscore before a C name, and an import has `__imp_` before that.
  const symbols = [thing, thing.replace(/^(__imp_)?_?|@.*|\(\)$/g, '')];
  return [
    ['pkg-config', module],
    ['cmake', module],
    // Without -l, `deflate` is a function of one library before it is the name of another.
    ['libs', (entry) => Math.sign(module(entry))],
    ['symbols', (entry) => Math.max(...symbols.map((symbol) => symbolScore(entry, symbol)))],
  ];
}

/** These are the system's, whatever a library adds to them. */
const SHARED_FOLDERS = ['.', 'sys', 'linux', 'net', 'netinet', 'arpa'];

/** A recipe lists its main headers, so one in the same folder counts too. */
function headerScore(entry: string, header: string): number {
  if (entry === header) return EXACT;
  if (entry.endsWith(`/${header}`)) return 3;
  const folder = posix.dirname(header);
  if (!SHARED_FOLDERS.includes(folder) && `/${posix.dirname(entry)}`.endsWith(`/${folder}`)) return 2;
  return header.endsWith(`/include/${entry}`) ? 1 : 0;
}

/** The longer prefix wins. */
function symbolScore(entry: string, symbol: string): number {
  if (entry === symbol) return EXACT;
  return entry.endsWith('*') && symbol.startsWith(entry.slice(0, -1)) ? entry.length : 0;
}
