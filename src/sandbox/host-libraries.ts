import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { Elf } from '../binary/elf.ts';
import { neededLibraries } from '../binary/elf-needs.ts';
import { entriesOf, ifReadable } from './readable.ts';

/** A shared library by a name that a loader asks for, which has a version. `libz.so` and `libz.a` are for linkers. */
export const SHARED_LIBRARY = /\.so\.\d[\w.]*$|\d[^/]*\.so$/;

/** The loader and the parts of the C library, some of which it loads by itself. */
const C_LIBRARY = /^(ld-.*|lib(c|m|dl|rt|util|pthread|gcc_s|nss_\w+))\.so\.\d+$/;

/** The folders in which the host's loader looks. */
export function libraryFolders(): string[] {
  const usual = ['', '/usr', '/usr/local'].flatMap((prefix) =>
    ['lib', 'lib64', 'lib32'].map((lib) => `${prefix}/${lib}`),
  );
  const lists = ['/etc/ld.so.conf', ...entriesOf('/etc/ld.so.conf.d', (name) => name.endsWith('.conf'))];
  const listed = lists.flatMap((list) => ifReadable(() => readFileSync(list, 'utf8'))?.match(/^\/\S+/gm) ?? []);
  return [...new Set([...usual, ...listed].filter(existsSync).map((folder) => realpathSync(folder)))];
}

/** Each once, though most have two names: every command pays for each rule. */
export function allLibraries(folders: readonly string[]): string[] {
  const named = folders.flatMap((folder) => entriesOf(folder, (name) => SHARED_LIBRARY.test(name)));
  return [...new Set(named.flatMap((path) => ifReadable(() => realpathSync.native(path)) ?? []))];
}

/** The shared libraries in these folders that the programs load. Undefined where that cannot be told. */
export function loadedLibraries(programs: readonly string[], folders: readonly string[]): string[] | undefined {
  const libraries = new Set(folders.flatMap((folder) => entriesOf(folder, (name) => C_LIBRARY.test(name))));
  const files = new Set(programs);
  const sought = new Set<string>();
  for (const file of files) {
    const names = ifReadable(() => neededBy(readFileSync(file)));
    if (!names) return undefined;
    for (const name of names.filter((each) => !sought.has(each))) {
      sought.add(name);
      const found = folders.map((folder) => join(folder, name)).filter(existsSync);
      if (found.length === 0) return undefined;
      for (const path of found) for (const set of [files, libraries]) set.add(path);
    }
  }
  return [...libraries];
}

function neededBy(bytes: Buffer): string[] {
  return bytes.toString('latin1', 0, 4) === '\x7fELF' ? neededLibraries(new Elf(bytes)) : [];
}
