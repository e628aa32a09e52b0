import { statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { TspkgError } from '../base/errors.ts';
import type { Store } from '../store/store.ts';
import { hashListing, listTree } from '../store/tree.ts';
import type { Wanted } from './cache.ts';
import { PREBUILT_FORMAT, type PrebuiltRecord, RECORD_FILE } from './record.ts';
import type { Claim, Signature } from './signature.ts';
import { type TarEntry, tarStream } from './tar-stream.ts';

/** A tree of the store as a prebuilt. It is hashed again first, so that no damage is signed. */
export async function packPrebuilt(
  store: Store,
  step: Wanted,
  tree: string,
  sign: (claim: Claim) => Signature[] = () => [],
): Promise<Buffer> {
  const { key, name, title, target, inputs } = step;
  const root = store.treePath(tree);
  const listing = await listTree(root);
  if (hashListing(listing) !== tree) {
    throw new TspkgError('damaged-store', `${title} has changed in the store`, {
      hint: 'run `tspkg store verify --repair`',
    });
  }
  const entries = listing.map((line) => entryOf(root, line, title));
  const claim = { key, tree, bytes: entries.reduce((sum, { file }) => sum + (file ? statSync(file).size : 0), 0) };
  const facts = { name, title, target, inputs: [...inputs] };
  const record: PrebuiltRecord = { format: PREBUILT_FORMAT, ...facts, ...claim, signatures: sign(claim) };
  const first = { path: RECORD_FILE, bytes: Buffer.from(`${JSON.stringify(record, null, 2)}\n`) };
  return pipeline(tarStream([first, ...entries]), createGzip({ chunkSize: 1 << 18 }), buffer);
}

function entryOf(root: string, line: string, title: string): TarEntry {
  const [name, kind, link = ''] = JSON.parse(line) as [string, string, string?];
  const path = `tree/${name}`;
  const refuse = (why: string) =>
    new TspkgError('bad-tree', `${title} cannot leave this store: ${name} ${why}`, {
      hint: 'have its recipe remove or rename that file',
    });
  if (name.includes('\\')) throw refuse('has a backslash in its name');
  if (kind === 'folder') return { path };
  if (kind !== 'link') return { path, file: join(root, name), executable: kind === 'program' };
  if (leavesTree(name, link)) throw refuse(`is a link to ${link}, outside it`);
  return { path, link };
}

export function leavesTree(path: string, link: string): boolean {
  return /^(\/|[a-z]:)|\\/i.test(link) || posix.join(posix.dirname(path), link).split('/')[0] === '..';
}
