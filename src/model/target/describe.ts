import { TARGET_ROWS, type TargetRow } from './table.ts';
import { DEFAULT_GLIBC } from './target.ts';

/** What `tspkg targets --json` prints of a target. */
export interface TargetDescription {
  readonly name: string;
  readonly os: string;
  readonly libc: string;
  readonly bits: number;
  readonly endian: string;
  /** The oldest CPU on which its programs run, unless the manifest names another. */
  readonly cpu: string;
  /** The glibc floor that it has where none is stated. */
  readonly glibc?: string;
  readonly gnu: string;
  readonly rust: string;
  readonly summary: string;
}

const CPUS: Readonly<Record<string, string>> = {
  arm: 'Cortex-M3',
  armv5: 'ARMv5TE',
  armv6l: 'ARMv6K',
  armv7l: 'ARMv7-A',
  aarch64: 'ARMv8-A',
  i686: 'x86 with SSE2',
  x86_64: 'x86-64',
  riscv64: 'RV64GC',
  riscv32: 'RV32GC',
  loongarch64: 'LA64 v1.0',
  mips: 'MIPS32r2',
  mipsel: 'MIPS32r2',
  powerpc: '32-bit PowerPC with an FPU',
  powerpc64le: 'POWER8',
  s390x: 'z10',
  wasm32: 'WebAssembly',
};

const SYSTEMS: Readonly<Record<TargetRow['libc'], string>> = {
  musl: 'Linux, static musl',
  glibc: `Linux, glibc ${DEFAULT_GLIBC} or later`,
  freebsd: 'FreeBSD 14 or later',
  mingw: 'Windows, MinGW-w64',
  wasi: 'WASI preview 1',
  darwin: 'macOS',
  newlib: 'bare metal, newlib (GCC only)',
};

export function describeTargets(): TargetDescription[] {
  return TARGET_ROWS.map((row) => {
    const { triple: name, os, libc, bits, endian, gnu, rust } = row;
    const cpu = oldestCpu(row);
    const glibc = libc === 'glibc' ? DEFAULT_GLIBC : undefined;
    return { name, os, libc, bits, endian, cpu, glibc, gnu, rust, summary: `${SYSTEMS[libc]}; ${cpu}` };
  });
}

function oldestCpu({ triple, floatAbi }: TargetRow): string {
  const [arch = ''] = triple.split('-');
  const fpu = { soft: ', no FPU', hard: arch === 'armv6l' ? ' with VFPv2' : ' with VFPv3-D16' };
  return `${CPUS[arch] ?? arch}${floatAbi ? fpu[floatAbi] : ''}`;
}
