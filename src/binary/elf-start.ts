import type { Elf } from './elf.ts';
import { elfNeeds, textAt } from './elf-needs.ts';

/** Why a program would crash before `main`. */
export interface StartFault {
  /** A phrase that follows "it". */
  readonly text: string;
  /** False where the program has no symbols to prove it, and might have start-up code of its own that copes. */
  readonly certain: boolean;
}

const SHARED_TYPE = 3;
const SEGMENT = { load: 1, note: 4 };
const SECTION = { symbols: 2, rela: 4, rel: 9 };
const TAG = { relaSize: 8, relSize: 18, finiArray: 26, relrSize: 35, mipsLocalGot: 0x7000000a };

/** The relocation that calls a function to choose another, by ELF's number for the machine. */
const IRELATIVE: Readonly<Record<number, number>> = {
  3: 42,
  20: 248,
  21: 248,
  22: 61,
  40: 160,
  62: 37,
  183: 1032,
  243: 58,
  258: 12,
};

/** What a Linux program with no loader needs a loader for. */
export function startFault(elf: Elf): StartFault | undefined {
  const { loader, libraries } = elfNeeds(elf);
  if (loader !== undefined) return undefined;
  const certainly = (text: string) => ({ text, certain: true });
  if (libraries.length > 0)
    return certainly(`needs ${libraries.join(', ')}, and names no loader to load shared libraries`);
  const symbols = symbolNames(elf);
  // musl's crt1.o and rcrt1.o both have `_start_c`. Only the second goes on to `__dls2`.
  const relocates = symbols.has('__dls2') || symbols.has('_dl_relocate_static_pie');
  if (symbols.has('__dls2') && elf.dynamic().length === 0) {
    return certainly('has the start-up code of a static PIE, and is no PIE: link it without -no-pie');
  }
  if (elf.type === SHARED_TYPE && hasRelocations(elf) && !relocates) {
    const certain = symbols.has('_start_c');
    const text = 'is a PIE with relocations that nothing applies: link it with -static-pie, or without -pie';
    if (certain || !wasMeantAsPie(elf)) return { text, certain };
  }
  if (!hasGlibcNote(elf) && relocations(elf).some(({ type }) => type === IRELATIVE[elf.machine])) {
    return { text: 'has relocations that nothing applies, since musl has no ifunc', certain: false };
  }
  return undefined;
}

function hasRelocations(elf: Elf): boolean {
  const sizes = [TAG.relaSize, TAG.relSize, TAG.relrSize, TAG.mipsLocalGot];
  return elf.dynamic().some(([tag, value]) => sizes.includes(tag) && value > 0);
}

/**
 * A compiler that knows that it links a PIE takes crtbeginS.o along with the start file that relocates. That leaves
 * two traces which outlast `strip`: a finaliser, and `__dso_handle`, a pointer to itself.
 */
function wasMeantAsPie(elf: Elf): boolean {
  if (!elf.dynamic().some(([tag]) => tag === TAG.finiArray)) return false;
  if (relocations(elf).some(({ address, addend }) => address === addend)) return true;
  const size = elf.bits / 8;
  return elf.segments().some(({ type, address, bytes }) => {
    for (let at = (size - (address % size)) % size; type === SEGMENT.load && at + size <= bytes.length; at += size) {
      if (elf.word(at, bytes) === address + at) return true;
    }
    return false;
  });
}

function relocations(elf: Elf): { address: number; type: number; addend?: number }[] {
  const word = elf.bits / 8;
  return elf.sections().flatMap(({ type, bytes }) => {
    if (type !== SECTION.rel && type !== SECTION.rela) return [];
    const size = word * (type === SECTION.rela ? 3 : 2);
    return Array.from({ length: Math.floor(bytes.length / size) }, (_, index) => {
      const at = index * size;
      const low = elf.u32(at + word + (word === 8 && elf.endian === 'big' ? 4 : 0), bytes);
      const addend = type === SECTION.rela ? elf.word(at + 2 * word, bytes) : undefined;
      return { address: elf.word(at, bytes), type: word === 4 ? low & 0xff : low, addend };
    });
  });
}

/** glibc's start files state the oldest kernel in a note of type 1. */
function hasGlibcNote(elf: Elf): boolean {
  const mark = elf.endian === 'big' ? '\0\0\0\x01GNU\0' : '\x01\0\0\0GNU\0';
  return elf.segments().some(({ type, bytes }) => type === SEGMENT.note && bytes.includes(mark, 0, 'latin1'));
}

/** Those that begin with an underscore, which is all that start files have. */
function symbolNames(elf: Elf): Set<string> {
  const sections = elf.sections();
  const table = sections.find(({ type }) => type === SECTION.symbols);
  const strings = table && sections[table.link]?.bytes;
  const names = new Set<string>();
  for (let at = 0; table && strings && at < table.bytes.length; at += elf.bits === 32 ? 16 : 24) {
    const name = elf.u32(at, table.bytes);
    if (strings[name] === 0x5f && strings[name + 1] !== 0x5a) names.add(textAt(strings, name));
  }
  return names;
}
