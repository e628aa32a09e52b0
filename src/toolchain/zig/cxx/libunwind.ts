import { compile } from '../compile.ts';
import type { Workshop } from '../workshop.ts';

/**
 * The objects of LLVM's unwinder, which C needs too for `-fexceptions` and backtraces. Each file that is for another
 * way of unwinding compiles to nothing. `flags` must name the C library's headers.
 */
export async function libunwind(shop: Workshop, flags: readonly string[]): Promise<string[]> {
  const files = shop.list('zig/libunwind/src').map((file) => `zig/libunwind/src/${file}`);
  const common = [
    ...['-O2', '-funwind-tables', '-ffunction-sections', '-fdata-sections', '-DNDEBUG', '-D_LIBUNWIND_IS_NATIVE_ONLY'],
    ...['-Izig/libunwind/include', ...flags, '-idirafter', 'zig/include'],
  ];
  const group = (pattern: RegExp, own: string[]) =>
    compile(
      shop,
      files.filter((file) => pattern.test(file)),
      [...common, ...own],
    );
  shop.copy('zig/libunwind/LICENSE.TXT', 'out/share/licenses/libunwind/LICENSE.TXT');
  const objects = await Promise.all([
    group(/\.cpp$/, ['-std=c++17', '-fno-exceptions', '-fno-rtti']),
    group(/\.[cS]$/, ['-std=c99', '-fexceptions']),
  ]);
  return objects.flat();
}
