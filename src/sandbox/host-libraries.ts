import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { basename, join } from 'node:path';
import { ifExists, listFolder } from '../base/files.ts';
import { Elf } from '../binary/elf.ts';
import { elfNeeds } from '../binary/elf-needs.ts';

/** A shared library by a name that a loader asks for, which has a version. `libz.so` and `libz.a` are for linkers. */
export const SHARED_LIBRARY = /\.so\.\d[\w.]*$|\d[^/]*\.so$/;

/** The loader and the parts of the C library, some of which it loads by itself. */
const C_LIBRARY = /^(ld-.*|lib(c|m|dl|rt|util|pthread|gcc_s|nss_\w+))\.so\.\d+$/;

/** The folders in which the host's loader looks. */
export function libraryFolders(): string[] {
  const usual = ['', '/usr', '/usr/local'].flatMap((prefix) =>
    ['lib', 'lib64', 'lib32'].map((lib) => `${prefix}/${lib}`),
  );
  const lists = ['/etc/ld.so.conf', ...listFolder('/etc/ld.so.conf.d').map((name) => `/etc/ld.so.conf.d/${name}`)];
  const listed = lists.flatMap((list) => ifExists(() => readFileSync(list, 'utf8'))?.match(/^\/\S+/gm) ?? []);
  return [...new Set([...usual, ...listed].filter(existsSync).map((folder) => realpathSync(folder)))];
}

/** The shared libraries in these folders that the programs load. Undefined where that cannot be told. */
export function loadedLibraries(programs: readonly string[], folders: readonly string[]): string[] | undefined {
  const all = folders.flatMap((folder) => listFolder(folder).map((name) => join(folder, name)));
  const libraries = new Set(all.filter((path) => C_LIBRARY.test(basename(path))));
  const files = new Set(programs);
  const sought = new Set<string>();
  for (const file of files) {
    const names = neededBy(file);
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

function neededBy(file: string): readonly string[] | undefined {
  try {
    const bytes = readFileSync(file);
    return bytes.toString('latin1', 0, 4) === '\x7fELF' ? elfNeeds(new Elf(bytes)).libraries : [];
  } catch {
    // It may be run but not read.
    return undefined;
  }
}
