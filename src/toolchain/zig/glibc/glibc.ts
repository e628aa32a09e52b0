import { basename } from 'node:path/posix';
import { TspkgError } from '../../../base/errors.ts';
import { loaderOf, minimumGlibc, type Target } from '../../../model/target/target.ts';
import type { Family } from '../../../model/target/traits.ts';
import { compareVersions } from '../../../model/version.ts';
import { archive } from '../archive.ts';
import { compile } from '../compile.ts';
import { linuxCxx } from '../elf/cxx.ts';
import { installKernelHeaders, linuxLayout } from '../elf/layout.ts';
import { libgcc, sharedUnwinder, UNWINDER } from '../elf/libgcc.ts';
import { archNames, linuxMachine } from '../elf/machines.ts';
import type { Platform } from '../platform.ts';
import type { WorkFolder } from '../work-folder.ts';
import { hideNewerSymbols } from './headers.ts';
import { unmarkedObject } from './no-bti.ts';
import { glibcStubs } from './stubs.ts';

const SOURCE = 'zig/libc/glibc';
/** The last release that the distribution describes. */
const NEWEST = '2.43';

/** What `nonShared` gives a program for every glibc, though an old libc.so has no such symbol. */
const LINKED_IN = [
  ...['stat', 'fstat', 'lstat', 'fstatat'].flatMap((name) => [name, `${name}64`]),
  ...['mknod', 'mknodat', 'atexit', 'at_quick_exit', 'pthread_atfork'],
];

interface Port {
  /** Its folders under `sysdeps`, the most specific first. */
  readonly sysdeps: readonly string[];
  readonly oldest: string;
  /** The header that marks an assembly file as fit for branch protection. */
  readonly marks?: string;
  /** The instruction that the loader's jump must land on. The start file for older releases lacks it. */
  readonly landingPad?: string;
  /** Where clang's code for exceptions is not fit for branch protection, makes an object that says so. */
  readonly unmarked?: () => Uint8Array;
}

const PORTS: Partial<Record<Family, Port>> = {
  x86_64: { sysdeps: ['x86_64', 'x86'], oldest: '2.17', marks: 'cet.h' },
  aarch64: { sysdeps: ['aarch64'], oldest: '2.17', marks: 'sysdep.h', landingPad: 'bti c', unmarked: unmarkedObject },
  arm: { sysdeps: ['arm'], oldest: '2.17' },
  x86: { sysdeps: ['i386', 'x86'], oldest: '2.17' },
  ppc64: { sysdeps: ['powerpc/powerpc64', 'powerpc'], oldest: '2.17' },
  s390x: { sysdeps: ['s390/s390-64', 's390'], oldest: '2.17' },
  riscv64: { sysdeps: ['riscv'], oldest: '2.27' },
};

/** Headers, start files and stubs by which programs link against any glibc from the minimum up. */
export const glibc: Platform = {
  machine(target) {
    const [minimum, { oldest }] = [minimumGlibc(target), portOf(target)];
    // A program is marked for branch protection only if all its objects are.
    const runtimeFlags = target.branchProtection ? [target.branchProtection] : [];
    if (compareVersions(minimum, oldest) >= 0 && compareVersions(minimum, NEWEST) <= 0)
      return { ...linuxMachine(target), runtimeFlags };
    throw new TspkgError('unknown-target', `the toolchain has no glibc ${minimum} for ${target.triple}`, {
      hint: `use a target from ${target.triple}.${oldest} to ${target.triple}.${NEWEST}`,
    });
  },
  components: (target) => [
    { name: 'glibc', version: minimumGlibc(target), license: 'LGPL-2.1-or-later', cpe: 'gnu:glibc' },
    UNWINDER,
  ],
  async buildSysroot(work) {
    const minimum = minimumGlibc(work.target);
    installHeaders(work, minimum);
    work.copy(`${SOURCE}/LICENSES`, 'out/share/licenses/glibc/LICENSES');
    const stubs = glibcStubs(work, minimum, basename(loaderOf(work.target)));
    await Promise.all([libgcc(work), stubs, sharedUnwinder(work), startFiles(work, minimum), nonShared(work, minimum)]);
    const headers = headerFolders(work).flatMap((folder) => work.list(folder, { recursive: true }));
    hideNewerSymbols(work, minimum, [...new Set(headers)], LINKED_IN);
  },
  cxx: linuxCxx(),
  layout: (paths) =>
    linuxLayout(paths, {
      // The stubs lack what only other shared libraries call: libgcc_s's arithmetic and glibc's private symbols.
      ld: ['--allow-shlib-undefined'],
      loader: loaderOf(paths.target),
      unmarked: portOf(paths.target).unmarked,
    }),
};

function portOf({ family, name }: Target): Port {
  const port = PORTS[family];
  if (!port) throw new TspkgError('unsupported-target', `the zig toolchain has no glibc for ${name}`);
  return port;
}

function headerFolders({ target }: WorkFolder): string[] {
  return ['generic-glibc', `${archNames(target).headers}-linux-gnu`].map((name) => `zig/libc/include/${name}`);
}

function installHeaders(work: WorkFolder, minimum: string): void {
  installKernelHeaders(work);
  for (const folder of headerFolders(work)) work.copyFolder(folder, 'out/include');
  // Zig's headers hide some of what is newer than __GLIBC_MINOR__, and leave that macro to the command line.
  const features = 'out/include/features.h';
  work.write(
    features,
    `#ifndef __GLIBC_MINOR__\n#define __GLIBC_MINOR__ ${minimum.slice(2)}\n#endif\n${work.read(features)}`,
  );
}

async function startFiles(work: WorkFolder, minimum: string): Promise<void> {
  const start = compareVersions(minimum, '2.34') < 0 ? 'start-2.33.S' : 'start.S';
  const { sysdeps, marks, landingPad } = portOf(work.target);
  const original = `${SOURCE}/sysdeps/${sysdeps[0]}/${start}`;
  const source = landingPad
    ? work.write(start, work.read(original).replace(/^_start:$/m, `$& ${landingPad}`))
    : original;
  const assembly = [source, `${SOURCE}/csu/abi-note.S`];
  const own = [
    '-DSHARED',
    '-DASSEMBLER',
    `-I${SOURCE}/csu`,
    '-Wa,--noexecstack',
    ...(marks ? ['-include', marks] : []),
  ];
  const [code, [marker = '', empty = '']] = await Promise.all([
    compile(work, assembly, [...flags(work), ...own]),
    compile(work, [`${SOURCE}/csu/init.c`, work.write('empty.c', '')], ['-fPIC']),
  ]);
  await work.zig(['ld.lld', '-r', ...code, marker, '-o', 'Scrt1.o']);
  for (const name of ['Scrt1', 'crt1']) work.copy('Scrt1.o', `out/lib/${name}.o`);
  // Constructors run from .init_array, so there is no .init section to open and close.
  for (const name of ['crti', 'crtn']) work.copy(empty, `out/lib/${name}.o`);
}

/** The functions that glibc links into each program. */
async function nonShared(work: WorkFolder, minimum: string): Promise<void> {
  const before = (version: string) => compareVersions(minimum, version) < 0;
  const stat = work.list(`${SOURCE}/io`).filter((file) => file.endsWith('-2.32.c'));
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
  await archive(work, 'out/lib/libc_nonshared.a', await compile(work, files, [...flags(work), ...own]));
}

function flags(work: WorkFolder): string[] {
  const each = (pattern: string) => portOf(work.target).sysdeps.map((name) => pattern.replace('*', name));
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
    `-D__GLIBC_MINOR__=${minimumGlibc(work.target).slice(2)}`,
  ];
}
