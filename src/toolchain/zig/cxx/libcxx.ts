import { compile } from '../compile.ts';
import type { Workshop } from '../workshop.ts';
import { cxxConfigHeader } from './settings.ts';

export interface LibcxxOptions {
  /** The platform's `cxx.settings`. */
  readonly settings?: Readonly<Record<string, string>>;
  /** For every file. They must name the C library's headers, as in `-isystem sysroot/include`. */
  readonly flags: readonly string[];
  /** Files to leave out, matched against paths such as `libcxxabi/src/cxa_exception.cpp`. */
  readonly omit?: RegExp;
  /** Files to add, of those left out by default: `libcxxabi/src/cxa_noexception.cpp`, `libcxx/src/support/win32/…`. */
  readonly add?: readonly string[];
}

/** Both libraries can define `operator new`; libc++'s is the one kept. */
const NOT_BY_DEFAULT = /\/(cxa_noexception|stdlib_new_delete)\.cpp$/;
const FOLDERS = ['libcxx/src', 'libcxx/src/filesystem', 'libcxx/src/ryu', 'libcxxabi/src'];
/** Each of these takes several times as long as the rest, so they start first. */
const SLOW = /\/(locale|algorithm|ios\.instantiations|cxa_demangle|string|operations|charconv)\.cpp$/;

/** The objects of libc++ and libc++abi. */
export function libcxx(shop: Workshop, { settings, flags, omit, add = [] }: LibcxxOptions): Promise<string[]> {
  shop.write('site/__config', cxxConfigHeader(settings));
  const files = FOLDERS.flatMap((folder) => shop.list(`zig/${folder}`).map((file) => `${folder}/${file}`))
    .filter((file) => file.endsWith('.cpp') && !NOT_BY_DEFAULT.test(file) && !omit?.test(file))
    .concat(add)
    .sort((a, b) => Number(SLOW.test(b)) - Number(SLOW.test(a)));
  const folders = ['libcxx/include', 'libcxxabi/include', 'libcxx/src', 'libcxx/libc'].map((name) => `-Izig/${name}`);
  const common = [
    ...['-std=c++23', '-O2', '-ffunction-sections', '-fdata-sections', '-fvisibility-inlines-hidden', '-DNDEBUG'],
    ...['-D_LIBCPP_BUILDING_LIBRARY', '-D_LIBCXXABI_BUILDING_LIBRARY', '-DLIBCXX_BUILDING_LIBCXXABI'],
    ...['-D_LIBCPP_REMOVE_TRANSITIVE_INCLUDES', '-DLIBC_NAMESPACE=__llvm_libc_common_utils'],
    ...['-Isite', ...folders, ...flags, '-idirafter', 'zig/include'],
  ];
  const sources = files.map((file) => `zig/${file}`);
  return compile(shop, sources, common, { batch: 1 });
}
