import { archiveMembers } from './archive.ts';
import { Elf } from './elf.ts';

export interface Symbols {
  readonly defined: ReadonlySet<string>;
  /** What it uses and does not define. A weak use asks for nothing. */
  readonly wanted: ReadonlySet<string>;
}

const SYMBOL_TABLE = 2;
const WEAK = 2;

/** The global symbols of a static library. What is no archive of ELF objects, such as a linker script, has none. */
export function archiveSymbols(archive: Buffer): Symbols {
  const [defined, used] = [new Set<string>(), new Set<string>()];
  for (const { bytes } of archiveMembers(archive) ?? []) {
    if (bytes.toString('latin1', 0, 4) !== '\x7fELF') continue;
    const elf = new Elf(bytes);
    const sections = elf.sections();
    const table = sections.find(({ type }) => type === SYMBOL_TABLE);
    const names = table && sections[table.link]?.bytes;
    if (!names) continue;
    const [size, bindingAt, sectionAt] = elf.bits === 32 ? [16, 12, 14] : [24, 4, 6];
    // The local symbols come first, and `info` counts them.
    for (let at = table.info * size; at + size <= table.bytes.length; at += size) {
      const start = elf.u32(at, table.bytes);
      const name = names.toString('latin1', start, names.indexOf(0, start));
      if (elf.u16(at + sectionAt, table.bytes) !== 0) defined.add(name);
      else if (table.bytes.readUInt8(at + bindingAt) >> 4 !== WEAK) used.add(name);
    }
  }
  return { defined, wanted: new Set([...used].filter((name) => !defined.has(name))) };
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
