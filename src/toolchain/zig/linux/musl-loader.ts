import { basename } from 'node:path/posix';
import { loaderOf } from '../../../model/target/loader.ts';
import { compile } from '../compile.ts';
import type { Workshop } from '../workshop.ts';

/** musl's shared library is its loader too. It is the whole of the finished libc.a, and the code that loads. */
export async function sharedMusl(shop: Workshop, flags: readonly string[]): Promise<void> {
  const objects = await compile(shop, ['musl/ldso/dlstart.c', 'musl/ldso/dynlink.c'], [...flags, '-O2']);
  const options = ['-shared', '-e', '_dlstart', '-soname=libc.so', '--dynamic-list=musl/dynamic.list', '--gc-sections'];
  const inputs = [
    '--whole-archive',
    'out/lib/libc.a',
    '--no-whole-archive',
    'out/lib/libgcc.a',
    '--exclude-libs=libgcc.a',
  ];
  const loader = `out/lib/${basename(loaderOf(shop.target))}`;
  await shop.zig(['ld.lld', ...options, '--no-undefined', '--hash-style=sysv', ...objects, ...inputs, '-o', loader]);
  shop.copy(loader, 'out/lib/libc.so');
}
