import type { Elf } from './elf.ts';

export interface VersionNeed {
  /** As in `GLIBC_2.34`. */
  readonly version: string;
  /** The symbols of that version. Empty where the file has no table of sections. */
  readonly symbols: readonly string[];
}

export interface ElfNeeds {
  readonly loader?: string;
  readonly libraries: readonly string[];
  readonly versions: readonly VersionNeed[];
}

const SEGMENT = { load: 1, loader: 3 };
const TAG = { needed: 1, strings: 5, versionNeeds: 0x6ffffffe };
const SECTION = { symbols: 11, symbolVersions: 0x6fffffff };
const WEAK = 2;

/** What an ELF file needs at run time, read from its segments as a loader reads it. */
export function elfNeeds(elf: Elf): ElfNeeds {
  const strings = tableOf(elf, TAG.strings) ?? Buffer.alloc(0);
  const loader = elf.segments().find(({ type }) => type === SEGMENT.loader);
  const symbols = symbolsByVersion(elf, strings);
  return {
    loader: loader && textAt(loader.bytes, 0),
    libraries: neededLibraries(elf),
    versions: versionEntries(elf, tableOf(elf, TAG.versionNeeds)).map(({ index, name }) => ({
      version: textAt(strings, name),
      symbols: symbols.get(index) ?? [],
    })),
  };
}

export function neededLibraries(elf: Elf): string[] {
  const strings = tableOf(elf, TAG.strings) ?? Buffer.alloc(0);
  return elf.dynamic().flatMap(([tag, at]) => (tag === TAG.needed ? textAt(strings, at) : []));
}

function tableOf(elf: Elf, wanted: number): Buffer | undefined {
  const address = elf.dynamic().find(([tag]) => tag === wanted)?.[1] ?? -1;
  const home = elf
    .segments()
    .find(
      (each) => each.type === SEGMENT.load && address >= each.address && address < each.address + each.bytes.length,
    );
  return home?.bytes.subarray(address - home.address);
}

/** A chain of libraries, each with a chain of versions. A program starts without the weak ones. */
function versionEntries(elf: Elf, table: Buffer | undefined): { index: number; name: number }[] {
  if (!table) return [];
  const read = new Set<number>();
  const chain = (start: number): number[] => {
    const entries: number[] = [];
    for (let at = start; !read.has(at); at += elf.u32(at + 12, table)) {
      read.add(at);
      entries.push(at);
    }
    return entries;
  };
  return chain(0)
    .flatMap((library) => chain(library + elf.u32(library + 8, table)))
    .filter((at) => !(elf.u16(at + 4, table) & WEAK))
    .map((at) => ({ index: elf.u16(at + 6, table), name: elf.u32(at + 8, table) }));
}

function symbolsByVersion(elf: Elf, strings: Buffer): Map<number, string[]> {
  const found = new Map<number, string[]>();
  const sections = elf.sections();
  const [symbols, versions] = [SECTION.symbols, SECTION.symbolVersions].map(
    (wanted) => sections.find(({ type }) => type === wanted)?.bytes,
  );
  const size = elf.bits === 32 ? 16 : 24;
  for (let at = 0; symbols && versions && at * 2 < versions.length; at++) {
    const index = elf.u16(at * 2, versions) & 0x7fff;
    if (!found.has(index)) found.set(index, []);
    found.get(index)?.push(textAt(strings, elf.u32(at * size, symbols)));
  }
  return found;
}

/** The name that starts at `at` and ends at a zero. Like any read past the end, a missing one throws a RangeError. */
export function textAt(bytes: Buffer, at: number): string {
  const rest = bytes.subarray(at, at + 4096);
  if (rest.length === 0) throw new RangeError('a name lies outside the file');
  const end = rest.indexOf(0);
  // A name from a file must not carry escape sequences to a terminal.
  return rest.toString('utf8', 0, end < 0 ? undefined : end).replace(/\p{Cc}/gu, '?');
}
