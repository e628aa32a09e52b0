import { archive } from '../archive.ts';
import { compile } from '../compile.ts';
import type { Workshop } from '../workshop.ts';

const SOURCE = 'llvm/compiler-rt/lib/profile';

/** What writes the counts of `--coverage` and of `-fprofile-instr-generate`. */
export async function buildCoverage(shop: Workshop): Promise<void> {
  const files = shop.list(SOURCE).filter((file) => /^(GCDA|Instr).*\.c(pp)?$/.test(file));
  const flags = [
    ...['-O2', '-fPIC', '-fno-exceptions', '-ffunction-sections', '-Illvm/compiler-rt/include'],
    ...['ATOMICS', 'FCNTL_LCK', 'FLOCK', 'UNAME'].map((name) => `-DCOMPILER_RT_HAS_${name}=1`),
    ...['-isystem', 'zig/include', '-isystem', 'sysroot/include'],
  ];
  const sources = files.map((file) => `${SOURCE}/${file}`);
  await archive(shop, 'out/lib/profile.a', await compile(shop, sources, flags));
  shop.copy('llvm/compiler-rt/LICENSE.TXT', 'out/share/licenses/compiler-rt/LICENSE.TXT');
}
