import { type Environment, isPlainPath, type Module } from './environment.ts';

export interface Flags {
  readonly cflags: readonly string[];
  /** The folders to search for libraries. */
  readonly ldflags: readonly string[];
  /** The rest of a link: each library before those that it needs. */
  readonly libs: readonly string[];
}

type Modules = Pick<Environment, 'root' | 'libraries' | 'modules'>;

/** The flags of some pkg-config modules with all that they require. Default: those of every library. */
export function flagsOf(environment: Modules, names: readonly string[] = allModules(environment)): Flags {
  const modules = dependentsFirst(environment.modules, names);
  const linked = modules.map(({ libs }) => units(libs).filter(([flag]) => !flag?.startsWith('-L')));
  // GNU ld reads an archive once, so the last module to name a library decides its place.
  const isNamedLater = (unit: Unit, at: number) => linked.slice(at + 1).some((later) => later.some(sameAs(unit)));
  return {
    cflags: distinct(modules.flatMap(({ cflags }) => units(cflags))).flat(),
    ldflags: [...new Set(modules.flatMap(({ libs }) => libs.filter((flag) => flag.startsWith('-L'))))],
    libs: linked.flatMap((own, at) => own.filter((unit) => isPositional(unit) || !isNamedLater(unit, at))).flat(),
  };
}

/** The flags for text that is split at spaces, as in `$CFLAGS` and `$(tspkg flags)`. */
export function wordFlags(environment: Modules, names?: readonly string[]): Flags {
  const { cflags, ldflags, libs } = flagsOf(environment, names);
  const { root } = environment;
  return { cflags: asWords(root, cflags), ldflags: asWords(root, ldflags), libs: asWords(root, libs) };
}

/**
 * Where the environment's path would not survive a shell, or pkgconf, which mangles all but ASCII, flags do not name
 * it: the compiler searches those folders by itself.
 */
export function asWords(root: string, flags: readonly string[]): readonly string[] {
  if (isPlainPath(root)) return flags;
  const lib = `${root}/lib`;
  return flags
    .filter((flag) => !includeFolder(flag) && flag !== `-L${lib}`)
    .map((flag) => (flag.startsWith(`${lib}/`) ? `-l:${flag.slice(lib.length + 1)}` : flag));
}

/** Every folder that a module's `Cflags` adds to the search for headers. */
export function includeFolders({ modules }: Pick<Environment, 'modules'>): string[] {
  return [...new Set(modules.flatMap(({ cflags }) => cflags.flatMap((flag) => includeFolder(flag) ?? [])))];
}

export function includeFolder(flag: string): string | undefined {
  return /^-(?:I|isystem|idirafter)(.+)$/s.exec(flag)?.[1];
}

function allModules({ libraries }: Modules): string[] {
  return libraries.toReversed().flatMap(({ modules, indirect }) => (indirect ? [] : modules));
}

function dependentsFirst(modules: readonly Module[], names: readonly string[]): Module[] {
  const unseen = new Map(modules.map((module) => [module.name, module]));
  const order: Module[] = [];
  const visit = (name: string) => {
    const module = unseen.get(name);
    if (!module) return;
    unseen.delete(name);
    module.requires.toReversed().forEach(visit);
    order.unshift(module);
  };
  names.toReversed().forEach(visit);
  return order;
}

/** A flag with the word that belongs to it, as in `-framework Security`. */
type Unit = readonly string[];

function units(words: readonly string[]): Unit[] {
  const result: string[][] = [];
  for (const word of words) {
    const last = result.at(-1);
    if (last?.length === 1 && /^-(framework|weak_framework|include|u|Xlinker|mllvm)$/.test(last[0] ?? ''))
      last.push(word);
    else result.push([word]);
  }
  return result;
}

/** Linker options such as `--start-group` act on their neighbours, so each use counts. */
function isPositional([flag = '']: Unit): boolean {
  return flag.startsWith('-Wl,') || flag === '-Xlinker';
}

function sameAs(unit: Unit): (other: Unit) => boolean {
  return (other) => other[0] === unit[0] && other[1] === unit[1];
}

function distinct(all: readonly Unit[]): Unit[] {
  return all.filter((unit, at) => all.findIndex(sameAs(unit)) === at);
}
