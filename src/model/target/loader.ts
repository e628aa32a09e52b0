import type { Family, TargetRow } from './table.ts';

const GLIBC: Partial<Record<Family, string>> = {
  x86_64: '/lib64/ld-linux-x86-64.so.2',
  aarch64: '/lib/ld-linux-aarch64.so.1',
  x86: '/lib/ld-linux.so.2',
  ppc64: '/lib64/ld64.so.2',
  s390x: '/lib/ld64.so.1',
  riscv64: '/lib/ld-linux-riscv64-lp64d.so.1',
};

const MUSL_ARCHS: Partial<Record<Family, string>> = { x86: 'i386', ppc: 'powerpc', ppc64: 'powerpc64le' };

/** Where an ELF target's C library keeps the loader of dynamic programs. */
export function loaderOf({ libc, family, floatAbi, endian }: TargetRow): string {
  if (libc === 'freebsd') return '/libexec/ld-elf.so.1';
  const hard = floatAbi === 'hard';
  if (family === 'mips') return `/lib/ld-musl-mips${endian === 'big' ? '' : 'el'}${floatAbi ? '-sf' : ''}.so.1`;
  if (libc === 'musl') return `/lib/ld-musl-${MUSL_ARCHS[family] ?? family}${hard ? 'hf' : ''}.so.1`;
  return GLIBC[family] ?? `/lib/ld-linux${hard ? '-armhf' : ''}.so.3`;
}
