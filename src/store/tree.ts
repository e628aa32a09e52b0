import { createHash } from 'node:crypto';
import {
  chmodSync,
  closeSync,
  existsSync,
  fstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readlinkSync,
  readSync,
  realpathSync,
  renameSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { setImmediate as breathe } from 'node:timers/promises';
import { TspkgError } from '../base/errors.ts';
import { writeAtomic } from '../base/files.ts';
import { compareText, sha256 } from '../base/text/canonical.ts';
import { type Store, shortName } from './store.ts';
import type { Workspace } from './workspace.ts';

const buffer = Buffer.allocUnsafe(1 << 20);

/** By real path, the kind and hash of files that were written read-only and have not changed, so need not be read. */
export type SealedFiles = Map<string, readonly [kind: string, hash: string]>;

/** Adds a finished folder on the store's file system as a read-only tree, and returns its hash. */
export async function commitTree(
  store: Store,
  workspace: Workspace,
  folder: string,
  sealed: SealedFiles = new Map(),
): Promise<string> {
  const listing = await listTree(realpathSync(folder), sealed);
  const hash = hashListing(listing);
  const path = store.treePath(hash);
  await workspace.hold(path);
  writeAtomic(store.path('listings', shortName(hash)), listing.join(''));
  moveInto(folder, path);
  return hash;
}

/** Renames a folder to a content-addressed path. What is already there is the same, and stays. */
export function moveInto(folder: string, path: string): void {
  mkdirSync(dirname(path), { recursive: true });
  try {
    renameSync(folder, path);
  } catch (error) {
    if (!existsSync(path)) throw error;
  }
}

/** The hash of a folder's names, contents, links and executable bits. Owners, dates and umask play no part. */
export async function hashTree(folder: string): Promise<string> {
  return hashListing(await listTree(folder));
}

export function hashListing(listing: readonly string[]): string {
  return sha256(listing.join(''));
}

export function listingLine(path: string, ...facts: string[]): string {
  return `${JSON.stringify([path, ...facts])}\n`;
}

/** One line of JSON for each entry, `[path, kind, hash or target]`. With `sealed`, the other files are made read-only too. */
export async function listTree(root: string, sealed?: SealedFiles): Promise<string[]> {
  const seal = sealed !== undefined;
  const lines: string[] = [];
  const describe = (file: string) => sealed?.get(file) ?? describeFile(file, seal);
  const visit = async (folder: string): Promise<void> => {
    if (seal) chmodSync(join(root, folder), 0o755);
    const entries = readdirSync(join(root, folder), { withFileTypes: true });
    for (const entry of entries.sort((a, b) => compareText(a.name, b.name))) {
      const name = folder ? `${folder}/${entry.name}` : entry.name;
      const add = (...facts: string[]) => lines.push(listingLine(name, ...facts));
      if (entry.isDirectory()) {
        add('folder');
        await visit(name);
      } else if (entry.isSymbolicLink()) add('link', readlinkSync(join(root, name)).replaceAll('\\', '/'));
      else if (entry.isFile()) add(...describe(join(root, name)));
      else throw new TspkgError('bad-tree', `${name} is neither a file, a folder nor a link`);
      if (lines.length % 200 === 0) await breathe();
    }
  };
  await visit('');
  return lines;
}

export function sealedMode(mode: number): number {
  return mode & 0o100 ? 0o555 : 0o444;
}

/** Windows keeps no executable bit. */
export function kindOfMode(mode: number): string {
  return mode & 0o100 && process.platform !== 'win32' ? 'program' : 'file';
}

function describeFile(file: string, seal: boolean): [kind: string, hash: string] {
  const descriptor = openSync(file, 'r');
  try {
    const { mode } = fstatSync(descriptor);
    if (seal && (mode & 0o7777) !== sealedMode(mode)) chmodSync(file, sealedMode(mode));
    const hash = createHash('sha256');
    for (let size = readSync(descriptor, buffer); size > 0; size = readSync(descriptor, buffer)) {
      hash.update(buffer.subarray(0, size));
    }
    return [kindOfMode(mode), hash.digest('hex')];
  } finally {
    closeSync(descriptor);
  }
}
