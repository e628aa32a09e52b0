import type { Os, TargetRow } from '../model/target/table.ts';
import type { BinaryInfo } from './inspect.ts';

const FORMATS: Readonly<Record<Os, BinaryInfo['format']>> = {
  linux: 'ELF',
  freebsd: 'ELF',
  none: 'ELF',
  windows: 'COFF',
  macos: 'Mach-O',
  wasi: 'WebAssembly',
};

/** Why a file cannot be linked or run for the target, as in "is hard-float, not soft-float". Undefined where it can. */
export function misfit(info: BinaryInfo, target: TargetRow): string | undefined {
  const [found, wanted] = [describeMachine(info), describeMachine({ ...target, format: FORMATS[target.os] })];
  if (found !== wanted) return `is ${found}, not ${wanted}`;
  // A vendor's toolchain for MIPS may be of either kind.
  const floatAbi = target.family.startsWith('riscv') ? 'hard' : target.floatAbi;
  if (info.floatAbi && floatAbi && info.floatAbi !== floatAbi)
    return `is ${info.floatAbi}-float, not ${floatAbi}-float`;
  return undefined;
}

export function describeMachine(info: Pick<BinaryInfo, 'format' | 'family' | 'bits' | 'endian'>): string {
  return `${info.bits}-bit ${info.endian === 'big' ? 'big-endian ' : ''}${info.family} ${info.format}`;
}
