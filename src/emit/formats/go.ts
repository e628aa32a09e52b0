import { lacksSse2 } from '../../model/target/cpu.ts';
import type { Target } from '../../model/target/target.ts';
import type { Addition } from '../addition.ts';
import type { Flags } from '../flags.ts';

const SYSTEMS: Readonly<Record<string, string>> = {
  linux: 'linux',
  freebsd: 'freebsd',
  windows: 'windows',
  macos: 'darwin',
  wasi: 'wasip1',
};

const ARCHITECTURES: Partial<Record<Target['family'], string>> = {
  arm: 'arm',
  aarch64: 'arm64',
  x86: '386',
  x86_64: 'amd64',
  riscv64: 'riscv64',
  loongarch64: 'loong64',
  mips: 'mipsle',
  ppc64: 'ppc64le',
  s390x: 's390x',
  wasm32: 'wasm',
};

export function goPlatform(target: Target): { GOOS: string; GOARCH: string } | undefined {
  const GOOS = SYSTEMS[target.os];
  const GOARCH = target.family === 'mips' && target.endian === 'big' ? 'mips' : ARCHITECTURES[target.family];
  return GOOS && GOARCH ? { GOOS, GOARCH } : undefined;
}

export function goVariables(target: Target): Record<string, string> {
  const platform = goPlatform(target);
  if (!platform) return {};
  // Up to Go 1.21, the only way to ask for code that needs no FPU is 5.
  const GOARM = target.floatAbi === 'soft' ? '5' : target.triple.startsWith('armv6') ? '6' : '7';
  return {
    ...platform,
    ...(target.family === 'arm' && { GOARM }),
    ...(target.family === 'mips' && target.floatAbi === 'soft' && { GOMIPS: 'softfloat' }),
    ...(lacksSse2(target) && { GO386: 'softfloat' }),
    CGO_ENABLED: hasCgo(target) ? '1' : '0',
    // Go's own linker, which it takes where only `net` or `os/user` use C, can link with a shared libc alone.
    ...(target.libc === 'musl' && { GO_EXTLINK_ENABLED: '1' }),
  };
}

/** Go's cache goes by these flags and not by the libraries' contents, so `mark` must change with the environment. */
export function goFlags(target: Target, { cflags, ldflags, libs }: Flags, mark: string): Addition[] {
  if (!hasCgo(target)) return [];
  return [
    { name: 'CGO_CFLAGS', text: cflags.join(' '), optimise: true },
    { name: 'CGO_CXXFLAGS', text: cflags.join(' '), optimise: true },
    { name: 'CGO_LDFLAGS', text: [...new Set([`-L${mark}`, ...ldflags]), ...libs].join(' ') },
  ];
}

function hasCgo(target: Target): boolean {
  return target.os !== 'wasi' && goPlatform(target) !== undefined;
}
