import { archiveMembers } from './archive.ts';
import { Elf } from './elf.ts';
import { inspectBinary } from './inspect.ts';

export interface Symbols {
  readonly defined: ReadonlySet<string>;
  /** What it uses and does not define. A weak use asks for nothing. */
  readonly wanted: ReadonlySet<string>;
}

const SYMBOL_TABLE = 2;
const WEAK = 2;
const [COFF_SYMBOL_SIZE, COFF_EXTERNAL] = [18, 2];

interface Found {
  readonly defined: Set<string>;
  readonly used: Set<string>;
}

/** The global symbols of a static library. What is no archive of ELF or COFF objects, such as a linker script, has none. */
export function archiveSymbols(archive: Buffer): Symbols {
  const found: Found = { defined: new Set(), used: new Set() };
  for (const { bytes } of archiveMembers(archive) ?? []) {
    if (bytes.toString('latin1', 0, 4) === '\x7fELF') readElf(new Elf(bytes), found);
    // An import, or an object of very many sections, has another header.
    else if (inspectBinary(bytes)?.format === 'COFF' && bytes.readUInt16LE(0) !== 0) readCoff(bytes, found);
  }
  return { defined: found.defined, wanted: new Set([...found.used].filter((name) => !found.defined.has(name))) };
}

function readElf(elf: Elf, { defined, used }: Found): void {
  const sections = elf.sections();
  const table = sections.find(({ type }) => type === SYMBOL_TABLE);
  const names = table && sections[table.link]?.bytes;
  if (!names) return;
  const [size, bindingAt, sectionAt] = elf.bits === 32 ? [16, 12, 14] : [24, 4, 6];
  // The local symbols come first, and `info` counts them.
  for (let at = table.info * size; at + size <= table.bytes.length; at += size) {
    const start = elf.u32(at, table.bytes);
    const name = names.toString('latin1', start, names.indexOf(0, start));
    if (elf.u16(at + sectionAt, table.bytes) !== 0) defined.add(name);
    else if (table.bytes.readUInt8(at + bindingAt) >> 4 !== WEAK) used.add(name);
  }
}

function readCoff(bytes: Buffer, { defined, used }: Found): void {
  const table = bytes.readUInt32LE(8);
  const names = Math.min(table + bytes.readUInt32LE(12) * COFF_SYMBOL_SIZE, bytes.length);
  for (let at = table; at + COFF_SYMBOL_SIZE <= names; at += COFF_SYMBOL_SIZE * (1 + bytes.readUInt8(at + 17))) {
    const start = bytes.readUInt32LE(at) === 0 ? names + bytes.readUInt32LE(at + 4) : at;
    const end = bytes.indexOf(0, start);
    const name = bytes.toString('latin1', start, start === at && (end < 0 || end > at + 8) ? at + 8 : end);
    // The compiler's own helpers, such as `.refptr.x`, may stand in any number of objects.
    if (bytes.readUInt8(at + 16) !== COFF_EXTERNAL || /^\.|^__\w+@/.test(name)) continue;
    (bytes.readInt16LE(at + 12) !== 0 || bytes.readUInt32LE(at + 8) !== 0 ? defined : used).add(name);
  }
}

/** The archives without those that hold `main`, or are another build of an earlier one. */
export function distinctArchives<A extends Symbols>(archives: readonly A[]): A[] {
  const kept: A[] = [];
  for (const archive of archives) {
    const names = [...archive.defined].filter((name) => !name.startsWith('_Z'));
    const doubled = names.filter((name) => kept.some(({ defined }) => defined.has(name)));
    const isProgram = archive.defined.has('main') && archives.length > 1;
    if (!isProgram && doubled.length <= names.length / 2 + 2) kept.push(archive);
  }
  return kept;
}
