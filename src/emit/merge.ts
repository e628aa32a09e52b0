import {
  constants,
  copyFileSync,
  cpSync,
  linkSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { errorCode, TspkgError } from '../base/errors.ts';
import { ifExists } from '../base/files.ts';
import { type Defines, withDefines } from './defines.ts';
import { PC_FOLDERS } from './modules.ts';

export interface LibraryTree {
  /** As in `zlib 1.3.1`. */
  readonly title: string;
  readonly path: string;
  /** The macros that its headers are to see. */
  readonly defines?: Defines;
}

/** Puts the files of several libraries into one folder, all but their `.pc` files. They are hard links, unless `copied`. */
export function mergeTrees(trees: readonly LibraryTree[], folder: string, copied = false): void {
  const providers = new Map<string, { tree: LibraryTree; isFolder: boolean }>();
  const merge = (tree: LibraryTree, parent: string): void => {
    const entries = ifExists(() => readdirSync(join(tree.path, parent), { withFileTypes: true }));
    if (!entries) return;
    mkdirSync(join(folder, parent), { recursive: true });
    for (const entry of entries) {
      const path = `${parent}/${entry.name}`;
      if (PC_FOLDERS.includes(path)) continue;
      const isFolder = entry.isDirectory();
      const earlier = providers.get(path);
      if (earlier && !(earlier.isFolder && isFolder)) throw sameFileError(path, earlier.tree.title, tree.title);
      providers.set(path, earlier ?? { tree, isFolder });
      if (isFolder) merge(tree, path);
      else if (entry.isSymbolicLink()) copyLink(join(tree.path, path), join(folder, path));
      else placeFile(join(tree.path, path), join(folder, path), copied, tree.defines);
    }
  };
  for (const tree of trees) for (const part of ['include', 'lib', 'share']) merge(tree, part);
}

export function sameFileError(path: string, first: string, second: string): TspkgError {
  return new TspkgError('file-conflict', `both ${first} and ${second} provide ${path}`, {
    details: ['an environment holds one of each file'],
    hint: 'remove one of the two; `tspkg why NAME` shows what needs it',
  });
}

function placeFile(from: string, to: string, copied: boolean, defines?: Defines): void {
  const header = defines && /\.(h|hh|hpp|hxx)$/.test(from) && withDefines(readFileSync(from), defines);
  if (header) writeFileSync(to, header, { flag: 'wx', mode: 0o444 });
  else if (copied) copyFileSync(from, to, constants.COPYFILE_FICLONE);
  else shareFile(from, to);
}

function shareFile(from: string, to: string): void {
  try {
    linkSync(from, to);
  } catch (error) {
    // Another file system, another user's file, or a file system with no hard links.
    if (errorCode(error) === 'EEXIST') throw error;
    copyFileSync(from, to, constants.COPYFILE_FICLONE);
  }
}

function copyLink(from: string, to: string): void {
  if (process.platform === 'win32') cpSync(from, to, { recursive: true, dereference: true });
  else symlinkSync(readlinkSync(from), to);
}
