import { join } from 'node:path';
import { basename, dirname, extname } from 'node:path/posix';
import type { LockedRecipes } from '../../../model/recipe/recipe.ts';
import { loaderOf } from '../../../model/target/loader.ts';
import { BSD_HEADERS, CDEFS } from '../../common/bsd-headers.ts';
import { archive } from '../archive.ts';
import { compile } from '../compile.ts';
import type { Platform } from '../platform.ts';
import type { Workshop } from '../workshop.ts';
import { installKernelHeaders, linuxCxx, linuxLayout } from './common.ts';
import { emptyLibraries } from './empty-libraries.ts';
import { debiansMusl } from './host-musl.ts';
import { libgcc, UNWINDER } from './libgcc.ts';
import { archNames, linuxMachine } from './machines.ts';
import { installMuslHeaders } from './musl-headers.ts';
import { sharedMusl } from './musl-loader.ts';
import { muslPreamble } from './musl-preamble.ts';

/** The parts that musl's own build optimises further. */
const HOT = /^src\/(internal|malloc|string)\/[^/]*\.c$/;

/** Assembly in which programs often stop. It leaves the stack alone, so the default rule finds its caller. */
const STACKLESS = /^src\/(string|thread)\/x86_64\/(mem\w+|syscall_cp)\.s$/;

/** glibc's copy of this header is BSD's, and needs nothing of glibc. */
const QUEUE = '#include <stddef.h>\n#include "../../glibc-sys/queue.h"\n';

/** Upstream's musl. Zig's copy lacks the functions that Zig has rewritten in its own language. */
export const musl: Platform = {
  recipes: ['musl'],
  machine: linuxMachine,
  components: (_, recipes) => [
    { name: 'musl', version: recipes('musl').version, license: 'MIT', recipe: 'musl', fixes: ['CVE-2025-26519'] },
    UNWINDER,
  ],
  async buildSysroot(shop, recipes, unpacked) {
    const arch = archNames(shop.target).musl;
    // The compiler's helpers need nothing of musl, and keep the other cores busy until it is ready.
    const ready = unpacked.then(() => prepare(shop, arch, recipes));
    await Promise.all([libgcc(shop, ready), ready.then(() => Promise.all([libc(shop, arch), startFiles(shop, arch)]))]);
    if (shop.target.link) await sharedMusl(shop, flags(shop, arch));
  },
  prebuiltLibc: debiansMusl,
  cxx: linuxCxx({ _LIBCPP_HAS_MUSL_LIBC: '1' }),
  layout: (paths) =>
    linuxLayout(paths, {
      loader: paths.target.link && loaderOf(paths.target),
      // clang does not know the loader's name on every machine.
      cc: [
        paths.target.link ? `$-Wl,--dynamic-linker=${loaderOf(paths.target)}` : '-static',
        `-idirafter${join(paths.root, BSD_HEADERS)}`,
      ],
      files: { ...CDEFS, [`${BSD_HEADERS}/sys/queue.h`]: QUEUE },
      links: { 'etc/glibc-sys': join(paths.zigLib, 'libc/include/generic-glibc/sys') },
    }),
};

function prepare(shop: Workshop, arch: string, recipes: LockedRecipes): void {
  installKernelHeaders(shop);
  installMuslHeaders(shop, arch);
  // Zig's copy of this file has upstream's fix for a write out of bounds, CVE-2025-26519. So have Debian's patches.
  if (!recipes('musl').patchPin) shop.copy('zig/libc/musl/src/locale/iconv.c', 'musl/src/locale/iconv.c');
  shop.write('musl/src/internal/version.h', `#define VERSION "${shop.read('musl/VERSION').trim()}"\n`);
  shop.copy('musl/COPYRIGHT', 'out/share/licenses/musl/COPYRIGHT');
}

async function libc(shop: Workshop, arch: string): Promise<void> {
  const has32BitTime = shop.has(`musl/arch/${arch}/arch.mak`);
  const files = sources(shop, arch, /^src\/([^/]+|malloc\/mallocng)$/, ...(has32BitTime ? [/^compat\/time32$/] : []));
  for (const file of files.filter((each) => STACKLESS.test(each)))
    shop.write(`musl/${file}`, `.text\n.cfi_startproc\n${shop.read(`musl/${file}`)}\n.cfi_endproc\n`);
  const extraOf = (file: string) => {
    if (HOT.test(file)) return '-O3';
    // Where ARM code has no tables, a function that never returns drops its return address, unless it keeps a frame.
    const isLast = shop.target.family === 'arm' && /^_Noreturn /m.test(shop.read(`musl/${file}`));
    return isLast ? '-O2 -fno-omit-frame-pointer' : '-O2';
  };
  const extras = files.map(extraOf);
  const group = (extra: string) => files.filter((_, at) => extras[at] === extra).map((file) => `musl/${file}`);
  const kinds = [...new Set(extras)].sort().reverse();
  const objects = await Promise.all(
    kinds.map((extra) =>
      compile(shop, group(extra), [...flags(shop, arch), ...extra.split(' ')], { preamble: muslPreamble }),
    ),
  );
  await archive(shop, 'out/lib/libc.a', objects.flat());
  await emptyLibraries(shop);
}

async function startFiles(shop: Workshop, arch: string): Promise<void> {
  const files = sources(shop, arch, /^crt$/).map((file) => `musl/${file}`);
  const objects = await compile(shop, files, [...flags(shop, arch), '-O2', '-DCRT']);
  for (const object of objects) shop.copy(object, `out/lib/${basename(object)}`);
}

/** The C files of the matching folders, where a file in an architecture's subfolder replaces the one of its name. */
function sources(shop: Workshop, arch: string, ...folders: RegExp[]): string[] {
  const chosen = new Map<string, string>();
  const all = shop.list('musl', { recursive: true });
  const inFolders = (folder: string) => folders.some((pattern) => pattern.test(folder));
  const generic = all.filter((file) => file.endsWith('.c') && inFolders(dirname(file)));
  const specific = all.filter((file) => /\.[csS]$/.test(file) && basename(dirname(file)) === arch);
  const choose = (folder: string, file: string) => chosen.set(`${folder}/${basename(file, extname(file))}`, file);
  for (const file of generic) choose(dirname(file), file);
  for (const file of specific) if (inFolders(dirname(dirname(file)))) choose(dirname(dirname(file)), file);
  return [...chosen.values()];
}

/** As musl's configure would choose. Position independence lets the one archive serve `-static-pie` and `-shared`. */
function flags({ target }: Workshop, arch: string): string[] {
  const folders = [`arch/${arch}`, 'arch/generic', 'src/include', 'src/internal'].map((name) => `-Imusl/${name}`);
  return [
    ...['-std=c99', '-ffreestanding', '-fexcess-precision=standard', '-frounding-math', '-ffp-contract=off'],
    ...['-fno-strict-aliasing', '-fno-stack-protector', '-fPIC', '-fomit-frame-pointer', '-Wa,--noexecstack'],
    // A backtrace needs tables. ARM's would bring the unwinder into every program, so there only a debugger gets some.
    ...(target.family === 'arm' ? ['-fno-unwind-tables', '-fforce-dwarf-frame'] : ['-fasynchronous-unwind-tables']),
    ...['-ffunction-sections', '-fdata-sections'],
    ...['-D_XOPEN_SOURCE=700', ...folders, '-Iout/include'],
  ];
}
