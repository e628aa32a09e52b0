import { join } from 'node:path';
import { archive } from '../archive.ts';
import { libcxx } from '../cxx/libcxx.ts';
import type { CxxPlatform, Paths, PlatformLayout } from '../platform.ts';
import type { Workshop } from '../workshop.ts';
import { archNames } from './machines.ts';

const CXX_ALIASES = ['stdc++', 'c++abi', 'supc++'];

/**
 * The environment itself is clang's sysroot, with the C library as its `usr`. So the search order is a native
 * compiler's (the caller's folders, the libraries', the C library's), and nothing outside is ever searched.
 */
export function linuxLayout(paths: Paths, { cc = [], ld = [] }: { cc?: string[]; ld?: string[] }): PlatformLayout {
  const { root, zig, sysroot, cxxStep, cxxLib } = paths;
  const when = ['c++', ...CXX_ALIASES].flatMap((name) => [`-l${name}`, `-l:lib${name}.a`]);
  return {
    flags: [`--sysroot=${root}`, '-fuse-ld=lld', '-rtlib=libgcc', '-unwindlib=libgcc', `-L${cxxLib}`, ...cc],
    launchers: [{ name: 'ld', command: [zig, 'ld.lld', ...ld], needs: [cxxStep], when }],
    links: { usr: sysroot },
    runtimeLibraries: ['libgcc.a', 'libgcc_eh.a'].map((name) => join(sysroot, 'lib', name)),
  };
}

export function linuxCxx(settings: Record<string, string> = {}): CxxPlatform {
  return {
    revision: 1,
    settings,
    async build(shop) {
      const objects = await libcxx(shop, { settings, flags: ['-fPIC', '-isystem', 'sysroot/include'] });
      await archive(shop, 'out/lib/libc++.a', objects);
      for (const name of CXX_ALIASES) shop.write(`out/lib/lib${name}.a`, 'INPUT(libc++.a)\n');
    },
  };
}

export function installKernelHeaders(shop: Workshop): void {
  for (const arch of ['any', archNames(shop.target).headers]) {
    shop.copyFolder(`zig/libc/include/${arch}-linux-any`, 'out/include');
  }
}
