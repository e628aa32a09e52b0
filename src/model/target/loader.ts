import type { Family, TargetRow } from './table.ts';

const GLIBC: Partial<Record<Family, string>> = {
  x86_64: '/lib64/ld-linux-x86-64.so.2',
  aarch64: '/lib/ld-linux-aarch64.so.1',
  riscv64: '/lib/ld-linux-riscv64-lp64d.so.1',
};

const MUSL_ARCHS: Partial<Record<Family, string>> = { x86: 'i386', mips: 'mipsel', ppc64: 'powerpc64le' };

/** Where a Linux target's C library keeps the loader of dynamic programs. */
export function loaderOf({ libc, family, floatAbi }: TargetRow): string {
  const hard = floatAbi === 'hard';
  if (libc === 'musl') return `/lib/ld-musl-${MUSL_ARCHS[family] ?? family}${hard ? 'hf' : ''}.so.1`;
  return GLIBC[family] ?? `/lib/ld-linux${hard ? '-armhf' : ''}.so.3`;
}
