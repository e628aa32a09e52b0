import { readFileSync } from 'node:fs';
import type { Workshop } from './workshop.ts';

const MAGIC = '!<arch>\n';
const HEADER_SIZE = 60;

/** Writes a static library with an index, and no date or owner. With no objects it is a valid, empty one. */
export async function archive(shop: Workshop, library: string, objects: readonly string[]): Promise<void> {
  shop.write(library, MAGIC);
  if (objects.length === 0) return;
  const list = shop.write(`${shop.folder()}/objects`, objects.join('\n'));
  const format = shop.target.os === 'macos' ? 'darwin' : 'gnu';
  await shop.zig(['ar', `--format=${format}`, '--rsp-quoting=posix', 'qcsD', library, `@${list}`]);
}

/** The symbols in the index of a GNU archive, which is a count, as many offsets, and then the names. */
export function indexedSymbols(shop: Workshop, library: string): string[] {
  const index = readFileSync(shop.path(library)).subarray(MAGIC.length + HEADER_SIZE);
  const count = index.readUInt32BE(0);
  return index.toString('latin1', 4 + 4 * count).split('\0', count);
}
