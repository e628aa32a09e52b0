export type Os = 'linux' | 'freebsd' | 'windows' | 'macos' | 'wasi' | 'none';
export type Libc = 'musl' | 'glibc' | 'freebsd' | 'mingw' | 'wasi' | 'darwin' | 'newlib';
export type Family =
  | 'arm'
  | 'aarch64'
  | 'x86'
  | 'x86_64'
  | 'riscv32'
  | 'riscv64'
  | 'loongarch64'
  | 'mips'
  | 'ppc'
  | 'ppc64'
  | 's390x'
  | 'wasm32';

/** What a target is. Plain data, so it can be stored as JSON. */
export interface TargetRow {
  /** The canonical name without a glibc floor, as in `armv7l-linux-musleabi`. */
  readonly triple: string;
  readonly family: Family;
  readonly os: Os;
  readonly libc: Libc;
  readonly bits: 32 | 64;
  readonly endian: 'little' | 'big';
  /** ARM and MIPS: whether floating-point values travel in FPU registers. `soft` uses no FPU at all. */
  readonly floatAbi?: 'soft' | 'hard';
  /** The triple for `configure --host`. */
  readonly gnu: string;
  readonly rust: string;
  /** The architecture whose Debian packages fit. */
  readonly debian?: string;
  /** The suffix of `qemu-`. */
  readonly qemu?: string;
}

type Machine = Pick<TargetRow, 'family' | 'bits' | 'endian' | 'qemu'>;

const MACHINES = {
  arm: { family: 'arm', bits: 32, endian: 'little', qemu: 'arm' },
  aarch64: { family: 'aarch64', bits: 64, endian: 'little', qemu: 'aarch64' },
  i686: { family: 'x86', bits: 32, endian: 'little', qemu: 'i386' },
  x86_64: { family: 'x86_64', bits: 64, endian: 'little', qemu: 'x86_64' },
  riscv64: { family: 'riscv64', bits: 64, endian: 'little', qemu: 'riscv64' },
  riscv32: { family: 'riscv32', bits: 32, endian: 'little', qemu: 'riscv32' },
  loongarch64: { family: 'loongarch64', bits: 64, endian: 'little', qemu: 'loongarch64' },
  mips: { family: 'mips', bits: 32, endian: 'big', qemu: 'mips' },
  powerpc: { family: 'ppc', bits: 32, endian: 'big', qemu: 'ppc' },
  mipsel: { family: 'mips', bits: 32, endian: 'little', qemu: 'mipsel' },
  powerpc64le: { family: 'ppc64', bits: 64, endian: 'little', qemu: 'ppc64le' },
  s390x: { family: 's390x', bits: 64, endian: 'big', qemu: 's390x' },
  wasm32: { family: 'wasm32', bits: 32, endian: 'little' },
} as const satisfies Record<string, Machine>;

function linux(triple: string, machine: Machine, rust: string, debian?: string): TargetRow {
  const libc = triple.includes('-musl') ? 'musl' : 'glibc';
  const floatAbi = /(eabi|sf)$/.test(triple) ? 'soft' : machine.family === 'arm' ? 'hard' : undefined;
  return { triple, ...machine, os: 'linux', libc, floatAbi, gnu: triple, rust, debian };
}

function other(triple: string, machine: Machine, os: Os, libc: Libc, gnu: string, rust: string): TargetRow {
  return { triple, ...machine, qemu: undefined, os, libc, gnu, rust };
}

const { arm, aarch64, i686, x86_64, riscv32, riscv64, loongarch64 } = MACHINES;
const { mips, mipsel, powerpc, powerpc64le, s390x, wasm32 } = MACHINES;

export const TARGET_ROWS: readonly TargetRow[] = [
  linux('armv5-linux-musleabi', arm, 'armv5te-unknown-linux-musleabi'),
  linux('armv6l-linux-musleabihf', arm, 'arm-unknown-linux-musleabihf'),
  linux('armv7l-linux-musleabi', arm, 'armv7-unknown-linux-musleabi'),
  linux('armv7l-linux-musleabihf', arm, 'armv7-unknown-linux-musleabihf'),
  linux('aarch64-linux-musl', aarch64, 'aarch64-unknown-linux-musl'),
  linux('i686-linux-musl', i686, 'i686-unknown-linux-musl'),
  linux('x86_64-linux-musl', x86_64, 'x86_64-unknown-linux-musl'),
  linux('riscv32-linux-musl', riscv32, 'riscv32gc-unknown-linux-musl'),
  linux('riscv64-linux-musl', riscv64, 'riscv64gc-unknown-linux-musl'),
  linux('loongarch64-linux-musl', loongarch64, 'loongarch64-unknown-linux-musl'),
  linux('mips-linux-musl', mips, 'mips-unknown-linux-musl'),
  linux('mips-linux-muslsf', mips, 'mips-unknown-linux-musl'),
  linux('mipsel-linux-musl', mipsel, 'mipsel-unknown-linux-musl'),
  linux('mipsel-linux-muslsf', mipsel, 'mipsel-unknown-linux-musl'),
  linux('powerpc-linux-musl', powerpc, 'powerpc-unknown-linux-musl'),
  linux('powerpc64le-linux-musl', powerpc64le, 'powerpc64le-unknown-linux-musl'),
  linux('s390x-linux-musl', s390x, 's390x-unknown-linux-musl'),
  linux('x86_64-linux-gnu', x86_64, 'x86_64-unknown-linux-gnu', 'amd64'),
  linux('aarch64-linux-gnu', aarch64, 'aarch64-unknown-linux-gnu', 'arm64'),
  linux('armv7l-linux-gnueabi', arm, 'armv7-unknown-linux-gnueabi', 'armel'),
  linux('armv7l-linux-gnueabihf', arm, 'armv7-unknown-linux-gnueabihf', 'armhf'),
  linux('riscv64-linux-gnu', riscv64, 'riscv64gc-unknown-linux-gnu', 'riscv64'),
  linux('i686-linux-gnu', i686, 'i686-unknown-linux-gnu', 'i386'),
  linux('powerpc64le-linux-gnu', powerpc64le, 'powerpc64le-unknown-linux-gnu', 'ppc64el'),
  linux('s390x-linux-gnu', s390x, 's390x-unknown-linux-gnu', 's390x'),
  other('x86_64-freebsd', x86_64, 'freebsd', 'freebsd', 'x86_64-unknown-freebsd14.0', 'x86_64-unknown-freebsd'),
  other('x86_64-windows-gnu', x86_64, 'windows', 'mingw', 'x86_64-w64-mingw32', 'x86_64-pc-windows-gnullvm'),
  other('i686-windows-gnu', i686, 'windows', 'mingw', 'i686-w64-mingw32', 'i686-pc-windows-gnullvm'),
  other('aarch64-windows-gnu', aarch64, 'windows', 'mingw', 'aarch64-w64-mingw32', 'aarch64-pc-windows-gnullvm'),
  other('wasm32-wasi', wasm32, 'wasi', 'wasi', 'wasm32-wasi', 'wasm32-wasip1'),
  other('aarch64-macos', aarch64, 'macos', 'darwin', 'aarch64-apple-darwin', 'aarch64-apple-darwin'),
  other('x86_64-macos', x86_64, 'macos', 'darwin', 'x86_64-apple-darwin', 'x86_64-apple-darwin'),
  {
    ...other('arm-none-eabi', arm, 'none', 'newlib', 'arm-none-eabi', 'thumbv7m-none-eabi'),
    floatAbi: 'soft',
    qemu: 'arm',
  },
];
