import { join } from 'node:path';
import { archive } from '../archive.ts';
import { compile } from '../compile.ts';
import { compilerRuntime, isHelper } from '../compiler-runtime.ts';
import { libcxx } from '../cxx/libcxx.ts';
import { type FrontEnd, IGNORE, linkScript } from '../link-script.ts';
import type { Paths, Platform, PlatformLayout } from '../platform.ts';
import type { Workshop } from '../workshop.ts';
import { isMaths } from '../zig-libc.ts';
import { EMULATION_FLAGS, EMULATIONS, installHeaders, libc, SETJMP_FLAGS } from './libc.ts';

/** libc has all of these, but build files name them. */
const EMPTY_LIBRARIES = [
  ...['m', 'rt', 'pthread', 'crypt', 'util', 'xnet', 'resolv', 'dl', 'setjmp', 'unwind'],
  ...EMULATIONS.map((name) => `wasi-emulated-${name}`),
];

/** Zig's runtime stands in for these parts of libc, but for the functions that wasi-libc still has. */
const MEMORY = /^(mem(cpy|move|set|cmp)|bcmp|strlen)$/;
const LIBC_MATHS = /^((fabs|sqrt|ceil|floor|trunc)f?|fma[fl]?|(exp2?|log2?|log10)l)$/;

const LICENSES = ['LICENSE', 'LICENSE-APACHE', 'LICENSE-APACHE-LLVM', 'LICENSE-MIT'];
const INNER_LICENSES = {
  musl: 'libc-top-half/musl/COPYRIGHT',
  cloudlibc: 'libc-bottom-half/cloudlibc/LICENSE',
  fts: 'fts/musl-fts/COPYING',
};

const CXX_SETTINGS = { _LIBCPP_HAS_MUSL_LIBC: '1', _LIBCPP_HAS_THREADS: '0' };

/** With -flto it is the linker that must generate the code for exceptions and `setjmp`. */
const LTO_FLAGS = [...SETJMP_FLAGS, '-mllvm', '-wasm-enable-eh', '-mllvm', '-exception-model=wasm'];

/** wasm-ld is GNU-like already, but refuses the options that mean nothing to it. */
const FRONT_END: FrontEnd = {
  // Its own stack is 64 KiB, and overflows into the data unnoticed.
  start: `version() { "$zig" wasm-ld --version; }
out=a.out dynamic=
add --stack-first -z stack-size=8388608 ${LTO_FLAGS.join(' ')}`,
  options: {
    '-e -entry SYMBOL': 'add "--entry=$v"',
    '-u -undefined SYMBOL': 'add "--undefined=$v"',
    '-export -export-if-defined -wrap -Map -mllvm -keep-section -error-limit VALUE': 'add "-${o%%=*}" "$v"',
    '-m EMULATION': 'add -m "$v"',
    '-z KEYWORD': 'case $v in stack-size=* | muldefs) add -z "$v" ;; esac',
    '-shared': 'dynamic=-shared',
    '-pie -pic-executable': 'dynamic=-pie',
    '-flavor -rpath -rpath-link -exclude-libs VALUE': IGNORE,
    '-allow-shlib-undefined -no-allow-shlib-undefined -sort-common -warn-common -no-pie': IGNORE,
  },
  unknown: 'add "$a"',
  libraries: { shared: ['lib$name.a'], static: ['lib$name.a'] },
  input: { plain: 'add "$file"', whole: 'add --whole-archive "$file" --no-whole-archive' },
  // The C library is not position-independent.
  finish: `case $dynamic$files in
  -pie*/crt1*.o*) dynamic= ;;
  -shared*/crt1*.o*) fail 'WASI has no shared libraries: build a static one, or a module with -mexec-model=reactor' ;;
esac
exec "$zig" wasm-ld $args $dynamic -o "$out"`,
};

/** WASI preview 1, with one thread. */
export const wasi: Platform = {
  machine: () => ({ triple: 'wasm32-unknown-wasip1', zigTriple: 'wasm32-wasi' }),
  components: (_, recipes) => [
    { name: 'wasi-libc', version: `zig-${recipes('zig').version}`, license: 'MIT AND BSD-2-Clause AND BSD-3-Clause' },
  ],
  async buildSysroot(shop) {
    installHeaders(shop);
    const licenses = { ...Object.fromEntries(LICENSES.map((name) => [name, name])), ...INNER_LICENSES };
    for (const [name, file] of Object.entries(licenses)) {
      shop.copy(`zig/libc/wasi/${file}`, `out/share/licenses/wasi-libc/${name}`);
    }
    await Promise.all([libgcc(shop), libc(shop)]);
    for (const name of EMPTY_LIBRARIES) await archive(shop, `out/lib/lib${name}.a`, []);
  },
  cxx: { settings: CXX_SETTINGS, build: buildCxx },
  layout,
};

async function libgcc(shop: Workshop): Promise<void> {
  const keep = (symbol: string) =>
    isHelper(symbol) || MEMORY.test(symbol) || (isMaths(symbol) && !LIBC_MATHS.test(symbol));
  await archive(shop, 'out/lib/libgcc.a', await compilerRuntime(shop, { keep, flags: ['-lc'] }));
}

async function buildCxx(shop: Workshop): Promise<void> {
  const flags = [
    '-fwasm-exceptions',
    '-D_LIBCXXABI_HAS_NO_THREADS',
    '-isystem',
    'zig/include',
    '-isystem',
    'sysroot/include',
  ];
  const unwinder = [...flags, '-O2', '-DNDEBUG', '-D_LIBUNWIND_HIDE_SYMBOLS', '-Izig/libunwind/include'];
  const omit =
    /\/(atomic|barrier|condition_variable(_destructor)?|future|mutex(_destructor)?|shared_mutex|thread|cxa_thread_atexit)\.cpp$/;
  const objects = await Promise.all([
    libcxx(shop, { settings: CXX_SETTINGS, flags, omit }),
    compile(shop, ['zig/libunwind/src/Unwind-wasm.c'], unwinder),
  ]);
  await archive(shop, 'out/lib/libc++.a', objects.flat());
}

function layout(paths: Paths): PlatformLayout {
  const { root, sysroot } = paths;
  const { launcher, files } = linkScript(paths, FRONT_END);
  const lib = join(sysroot, 'lib');
  return {
    flags: [
      ...[`--sysroot=${root}`, `-idirafter${join(sysroot, 'include')}`, `-B${lib}`, '-rtlib=libgcc', '--no-wasm-opt'],
      ...[...EMULATION_FLAGS, ...SETJMP_FLAGS, '-fwasm-exceptions'],
    ],
    // For this target clang heeds no --ld-path, and looks for this name.
    launchers: [launcher, { ...launcher, name: 'wasm-ld' }],
    files,
    runtimeLibraries: [join(lib, 'libgcc.a')],
  };
}
