import { ARM_TAGS, armAttributes } from '../binary/arm-attributes.ts';
import { Elf } from '../binary/elf.ts';
import { elfNeeds, type VersionNeed } from '../binary/elf-needs.ts';
import { type StartFault, startFault } from '../binary/elf-start.ts';
import { machOImports, windowsImports } from '../binary/imports.ts';
import { type BinaryInfo, inspectBinary } from '../binary/inspect.ts';
import { compareVersions } from '../model/version.ts';

/** All that decides where a binary runs. */
export interface Facts extends BinaryInfo {
  /** ARM: the oldest architecture that has all its instructions, as in 7 for ARMv7. */
  readonly armVersion?: number;
  readonly loader?: string;
  /** The shared libraries that it loads. */
  readonly libraries: readonly string[];
  readonly startFault?: StartFault;
  /** The versions of glibc whose symbols it uses, newest first. */
  readonly glibc: readonly VersionNeed[];
}

/** By Tag_CPU_arch. Later values are ARMv8. */
const ARM_VERSIONS = [3, 4, 4, 5, 5, 5, 6, 6, 6, 6, 7, 6, 6, 7];

/** Needs that have a name in place of the number of the glibc that brought them. */
const NAMED_VERSIONS = new Map([['GLIBC_ABI_DT_RELR', '2.36']]);

/** Undefined where the bytes are no binary that we know, or are damaged. */
export function readFacts(bytes: Buffer): Facts | undefined {
  const info = inspectBinary(bytes);
  try {
    if (info?.format === 'ELF') return { ...info, ...elfFacts(new Elf(bytes), info) };
    const imports = info?.format === 'COFF' ? windowsImports : info?.format === 'Mach-O' ? machOImports : undefined;
    return info && { ...info, libraries: imports && info.kind !== 'object' ? imports(bytes) : [], glibc: [] };
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

function elfFacts(elf: Elf, { family, kind }: BinaryInfo) {
  const { loader, libraries, versions } = elfNeeds(elf);
  const glibc = versions
    .flatMap(({ version: name, symbols }) => {
      const version = NAMED_VERSIONS.get(name) ?? /^GLIBC_(\d[\d.]*)$/.exec(name)?.[1];
      return version ? [{ version, symbols: symbols.length > 0 ? symbols : [name] }] : [];
    })
    .sort((a, b) => compareVersions(b.version, a.version));
  const arch = family === 'arm' ? armAttributes(elf).get(ARM_TAGS.cpuArch) : undefined;
  const armVersion = arch === undefined ? undefined : (ARM_VERSIONS[arch] ?? 8);
  return { armVersion, loader, libraries, glibc, startFault: kind === 'program' ? startFault(elf) : undefined };
}
