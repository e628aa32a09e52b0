import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { allLibraries, libraryFolders, loadedLibraries, SHARED_LIBRARY } from './host-libraries.ts';
import { entriesOf } from './readable.ts';

/** The programs of the host that a build runs. */
export interface HostPrograms {
  readonly utilities: readonly string[];
  /** Those that the recipe declares. */
  readonly declared: readonly string[];
}

export interface HostUse extends HostPrograms {
  /** Whether it runs a tool or a compiler that someone else built for this host. */
  readonly foreign: boolean;
}

export const DEVICES = ['null', 'zero', 'full', 'random', 'urandom'].map((name) => `/dev/${name}`);

const SYSTEM_PREFIXES = ['/', '/usr', '/usr/local'];

/** All of /proc, since /proc/self differs for each process. Landlock hides the memory and variables of those outside. */
const ALWAYS = [
  ...['/bin', '/usr/bin', '/proc', '/sys/devices/system/cpu'],
  ...['ld.so.cache', 'passwd', 'group', 'nsswitch.conf', 'localtime', 'os-release', 'debian_version'].map(
    (name) => `/etc/${name}`,
  ),
];

/** Scripts name these by their path. */
const SHELLS = ['/bin/sh', '/bin/bash'];

/** Folders of `lib` and `share` that hold compilers, headers, or what leads to them. */
const FOR_COMPILING = /^(gcc|clang|llvm|include|pkgconfig|cmake|musl|mingw|rustlib)|-(linux|none|w64)(-|$)/;

/** The host's files and folders that a build may read. */
export function hostFiles({ utilities, declared, foreign }: HostUse): string[] {
  const programs = [...utilities, ...declared, ...SHELLS.filter(existsSync)].map((path) => realpathSync.native(path));
  const folders = libraryFolders();
  // There a program and all that it needs lie in folders of their own.
  const packageStores = programs.flatMap((path) => /^\/(nix|gnu)\/store(?=\/)/.exec(path) ?? []);
  // Nobody can tell what an interpreter's modules or a vendor's programs will load.
  const known = declared.length > 0 || foreign ? undefined : loadedLibraries(programs, folders);
  const libraries = known ?? allLibraries(folders);
  return [
    ...ALWAYS,
    ...programs,
    ...packageStores,
    ...libraries,
    ...declared.flatMap((path) => ownFiles(path, folders)),
  ];
}

/** Where a program may keep its modules, data and settings. */
function ownFiles(program: string, libraryFolders: readonly string[]): string[] {
  const stem = basename(program).replace(/(?<=.)[\d.]+$/, '');
  const isOwn = (name: string) =>
    name.startsWith(stem) && /^([\d.-]|$|config$|attributes$)/.test(name.slice(stem.length));
  const folder = dirname(realpathSync(program));
  const prefix = dirname(folder);
  const isData = (name: string, isFolder: boolean) => isFolder && !FOR_COMPILING.test(name);
  const system = [
    ...['/usr/local/bin', '/usr/libexec', ...entriesOf('/etc', isOwn)],
    ...[...libraryFolders, '/usr/share', '/usr/local/share'].flatMap((each) => entriesOf(each, isData)),
  ].filter((path) => !libraryFolders.includes(path));
  if (SYSTEM_PREFIXES.includes(prefix) || basename(folder) !== 'bin') return system;
  // The prefix may be the home folder or ~/.local, where other programs keep private files.
  const own = ['lib', 'lib64', 'libexec', 'share'].flatMap((name) =>
    entriesOf(join(prefix, name), (entry) => isOwn(entry) || SHARED_LIBRARY.test(entry)),
  );
  return [...system, ...own];
}
