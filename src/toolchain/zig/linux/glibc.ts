import { basename } from 'node:path/posix';
import { TspkgError } from '../../../base/errors.ts';
import { loaderOf } from '../../../model/target/loader.ts';
import type { Family } from '../../../model/target/table.ts';
import { glibcFloor, type Target } from '../../../model/target/target.ts';
import { compareVersions } from '../../../model/version.ts';
import { archive } from '../archive.ts';
import { compile } from '../compile.ts';
import type { Platform } from '../platform.ts';
import type { Workshop } from '../workshop.ts';
import { installKernelHeaders, linuxCxx, linuxLayout } from './common.ts';
import { holdHeadersToFloor } from './glibc-floor.ts';
import { glibcStubs } from './glibc-stubs.ts';
import { libgcc, UNWINDER } from './libgcc.ts';
import { archNames, linuxMachine } from './machines.ts';
import { sharedUnwinder } from './shared-unwinder.ts';

const SOURCE = 'zig/libc/glibc';
/** The last release that the distribution describes. */
const NEWEST = '2.43';

/** What `nonShared` gives a program at any floor, though an old libc.so has no such symbol. */
const LINKED_IN = [
  ...['stat', 'fstat', 'lstat', 'fstatat'].flatMap((name) => [name, `${name}64`]),
  ...['mknod', 'mknodat', 'atexit', 'at_quick_exit', 'pthread_atfork'],
];

interface Port {
  /** Its folders under `sysdeps`, the most specific first. */
  readonly sysdeps: readonly string[];
  readonly oldest: string;
}

const PORTS: Partial<Record<Family, Port>> = {
  x86_64: { sysdeps: ['x86_64', 'x86'], oldest: '2.17' },
  aarch64: { sysdeps: ['aarch64'], oldest: '2.17' },
  arm: { sysdeps: ['arm'], oldest: '2.17' },
  x86: { sysdeps: ['i386', 'x86'], oldest: '2.17' },
  ppc64: { sysdeps: ['powerpc/powerpc64', 'powerpc'], oldest: '2.17' },
  s390x: { sysdeps: ['s390/s390-64', 's390'], oldest: '2.17' },
  riscv64: { sysdeps: ['riscv'], oldest: '2.27' },
};

/** Headers, start files and stubs by which programs link against any glibc from the floor up. */
export const glibc: Platform = {
  machine(target) {
    const [floor, { oldest }] = [glibcFloor(target), portOf(target)];
    if (compareVersions(floor, oldest) >= 0 && compareVersions(floor, NEWEST) <= 0) return linuxMachine(target);
    throw new TspkgError('unknown-target', `the toolchain has no glibc ${floor} for ${target.triple}`, {
      hint: `use a target from ${target.triple}.${oldest} to ${target.triple}.${NEWEST}`,
    });
  },
  components: (target) => [
    { name: 'glibc', version: glibcFloor(target), license: 'LGPL-2.1-or-later', cpe: 'gnu:glibc' },
    UNWINDER,
  ],
  async buildSysroot(shop) {
    const floor = glibcFloor(shop.target);
    installHeaders(shop, floor);
    shop.copy(`${SOURCE}/LICENSES`, 'out/share/licenses/glibc/LICENSES');
    const stubs = glibcStubs(shop, floor, basename(loaderOf(shop.target)));
    await Promise.all([libgcc(shop), stubs, sharedUnwinder(shop), startFiles(shop, floor), nonShared(shop, floor)]);
    const headers = headerFolders(shop).flatMap((folder) => shop.list(folder, { recursive: true }));
    holdHeadersToFloor(shop, floor, [...new Set(headers)], LINKED_IN);
  },
  cxx: linuxCxx(),
  // The stubs lack what only other shared libraries call: libgcc_s's arithmetic and glibc's private symbols.
  layout: (paths) => linuxLayout(paths, { ld: ['--allow-shlib-undefined'], loader: loaderOf(paths.target) }),
};

function portOf({ family, name }: Target): Port {
  const port = PORTS[family];
  if (!port) throw new TspkgError('unsupported-target', `the zig toolchain has no glibc for ${name}`);
  return port;
}

function headerFolders({ target }: Workshop): string[] {
  return ['generic-glibc', `${archNames(target).headers}-linux-gnu`].map((name) => `zig/libc/include/${name}`);
}

function installHeaders(shop: Workshop, floor: string): void {
  installKernelHeaders(shop);
  for (const folder of headerFolders(shop)) shop.copyFolder(folder, 'out/include');
  // Zig's headers hide some of what is newer than __GLIBC_MINOR__, and leave that macro to the command line.
  const features = 'out/include/features.h';
  shop.write(
    features,
    `#ifndef __GLIBC_MINOR__\n#define __GLIBC_MINOR__ ${floor.slice(2)}\n#endif\n${shop.read(features)}`,
  );
}

async function startFiles(shop: Workshop, floor: string): Promise<void> {
  const start = compareVersions(floor, '2.34') < 0 ? 'start-2.33.S' : 'start.S';
  const assembly = [`${SOURCE}/sysdeps/${portOf(shop.target).sysdeps[0]}/${start}`, `${SOURCE}/csu/abi-note.S`];
  const [code, [marker = '', empty = '']] = await Promise.all([
    compile(shop, assembly, [...flags(shop), '-DSHARED', '-DASSEMBLER', `-I${SOURCE}/csu`, '-Wa,--noexecstack']),
    compile(shop, [`${SOURCE}/csu/init.c`, shop.write('empty.c', '')], ['-fPIC']),
  ]);
  await shop.zig(['ld.lld', '-r', ...code, marker, '-o', 'Scrt1.o']);
  for (const name of ['Scrt1', 'crt1']) shop.copy('Scrt1.o', `out/lib/${name}.o`);
  // Constructors run from .init_array, so there is no .init section to open and close.
  for (const name of ['crti', 'crtn']) shop.copy(empty, `out/lib/${name}.o`);
}

/** The functions that glibc links into each program. */
async function nonShared(shop: Workshop, floor: string): Promise<void> {
  const before = (version: string) => compareVersions(floor, version) < 0;
  const stat = shop.list(`${SOURCE}/io`).filter((file) => file.endsWith('-2.32.c'));
  const files = [
    ...[
      'stdlib/atexit.c',
      'stdlib/at_quick_exit.c',
      'sysdeps/pthread/pthread_atfork.c',
      'debug/stack_chk_fail_local.c',
    ],
    ...(before('2.33') ? stat.map((file) => `io/${file}`) : []),
    ...(before('2.34') ? ['csu/elf-init-2.33.c'] : []),
  ].map((file) => `${SOURCE}/${file}`);
  const own = ['-std=gnu11', '-fgnu89-inline', '-O2', '-fPIC', '-DNO_INITFINI', '-DLIBC_NONSHARED=1'];
  await archive(shop, 'out/lib/libc_nonshared.a', await compile(shop, files, [...flags(shop), ...own]));
}

function flags(shop: Workshop): string[] {
  const each = (pattern: string) => portOf(shop.target).sysdeps.map((name) => pattern.replace('*', name));
  const sysdeps = [
    ...[...each('unix/sysv/linux/*'), ...each('*/nptl'), 'unix/sysv/linux/include', 'unix/sysv/linux'],
    ...['nptl', 'pthread', ...each('unix/*'), 'unix', ...each('*'), 'generic'],
  ];
  const folders = ['include', ...sysdeps.map((folder) => `sysdeps/${folder}`), '.'];
  return [
    ...folders.map((folder) => `-I${SOURCE}/${folder}`),
    ...[
      '-isystem',
      'zig/include',
      '-isystem',
      'out/include',
      '-include',
      'libc-modules.h',
      '-include',
      'libc-symbols.h',
    ],
    ...['-D_LIBC_REENTRANT', '-DMODULE_NAME=libc', '-DPIC', '-DTOP_NAMESPACE=glibc'],
    `-D__GLIBC_MINOR__=${glibcFloor(shop.target).slice(2)}`,
  ];
}
