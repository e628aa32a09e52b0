import { createHash } from 'node:crypto';
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { TspkgError } from './errors.ts';

/** Where an archive's contents come from: a repository, or an archive that is being checked. */
export interface GitObjects {
  read(id: string, type: 'commit' | 'tree' | 'blob'): Promise<Buffer>;
  /** The objects of the submodule at `path`. `gitmodules` is the id of its superproject's `.gitmodules`. */
  submodule(path: string, commit: string, gitmodules: string | undefined): Promise<GitObjects>;
}

const BLOCK = 512;

/**
 * A commit's files, and those of its submodules, as a tar with the top folder `source`. Beside that folder, where
 * unpacking drops them, are the objects that tie the files to the commit's id.
 *
 * Recipes pin the hash of these bytes, so they must never change. That is why no library writes the headers.
 */
export async function* gitArchive(objects: GitObjects, commit: string): AsyncIterable<Buffer> {
  yield* commitEntries(objects, commit, 'source');
  yield Buffer.alloc(2 * BLOCK);
}

/** The commit that a file is the archive of, byte for byte, or undefined. It needs no git. */
export async function commitOfArchive(file: string): Promise<string | undefined> {
  const descriptor = openSync(file, 'r');
  const { size: length } = fstatSync(descriptor);
  const bytesAt = (at: number, size: number) => {
    if (!(size >= 0 && at + size <= length)) throw malformed('the archive is cut short');
    const bytes = Buffer.alloc(size);
    readSync(descriptor, bytes, 0, size, at);
    return bytes;
  };
  let checked = 0;
  // The next object is the next entry of the file, since all before it has been compared.
  const objects: GitObjects = {
    submodule: async () => objects,
    async read(id, type) {
      const sizeAt = (at: number) => Number.parseInt(bytesAt(at + 124, 11).toString('latin1'), 8);
      const isExtended = bytesAt(checked + 156, 1).toString('latin1') === 'x';
      const at = isExtended ? checked + BLOCK + Math.ceil(sizeAt(checked) / BLOCK) * BLOCK : checked;
      const bytes = bytesAt(at + BLOCK, sizeAt(at));
      const hash = createHash(id.length === 40 ? 'sha1' : 'sha256');
      if (hash.update(`${type} ${bytes.length}\0`).update(bytes).digest('hex') === id) return bytes;
      throw malformed(`the object ${id} has changed`);
    },
  };
  try {
    const commit = /^([0-9a-f]{40}|[0-9a-f]{64})\.commit\0/.exec(bytesAt(0, 100).toString('latin1'))?.[1];
    if (commit === undefined) return undefined;
    for await (const chunk of gitArchive(objects, commit)) {
      if (!chunk.equals(bytesAt(checked, chunk.length))) return undefined;
      checked += chunk.length;
    }
    return checked === length ? commit : undefined;
  } catch (error) {
    if (error instanceof TspkgError) return undefined;
    throw error;
  } finally {
    closeSync(descriptor);
  }
}

async function* commitEntries(objects: GitObjects, commit: string, top: string): AsyncIterable<Buffer> {
  const text = await objects.read(commit, 'commit');
  yield* entry(`${commit}.commit`, '0', text);
  const root = /^tree ([0-9a-f]+)\n/.exec(text.toString('latin1', 0, 80))?.[1];
  if (root === undefined) throw malformed(`the commit ${commit} names no tree`);
  let gitmodules: string | undefined;
  async function* treeEntries(tree: string, prefix: string): AsyncIterable<Buffer> {
    const bytes = await objects.read(tree, 'tree');
    yield* entry(`${tree}.tree`, '0', bytes);
    yield* entry(`${top}/${prefix}`, '5');
    const items = parseTree(bytes, tree);
    if (prefix === '') gitmodules = items.find(({ name }) => name === '.gitmodules')?.id;
    for (const { mode, name, id } of items) {
      const [path, type] = [prefix + name, mode & 0o170000];
      if (type === 0o040000) yield* treeEntries(id, `${path}/`);
      else if (type === 0o160000)
        yield* commitEntries(await objects.submodule(path, id, gitmodules), id, `${top}/${path}`);
      else if (type === 0o120000) {
        const link = await objects.read(id, 'blob');
        yield* entry(`${id}.blob`, '0', link);
        yield* entry(`${top}/${path}`, '2', undefined, { link: link.toString() });
      } else yield* entry(`${top}/${path}`, '0', await objects.read(id, 'blob'), { executable: (mode & 0o100) > 0 });
    }
  }
  yield* treeEntries(root, '');
}

function parseTree(bytes: Buffer, tree: string): { mode: number; name: string; id: string }[] {
  const items = [];
  for (let at = 0; at < bytes.length; ) {
    const end = bytes.indexOf(0, at);
    const [, mode, name] = /^([0-7]+) ([^/]+)$/.exec(bytes.toString('utf8', at, end)) ?? [];
    if (!mode || !name || /^(\.\.?|\.git)$/i.test(name)) throw malformed(`the tree ${tree} has a forbidden entry`);
    at = end + 1 + tree.length / 2;
    items.push({ mode: Number.parseInt(mode, 8), name, id: bytes.toString('hex', end + 1, at) });
  }
  return items;
}

function* entry(
  path: string,
  type: '0' | '2' | '5' | 'x',
  bytes: Buffer = Buffer.alloc(0),
  { link = '', executable = type === '5' } = {},
): Iterable<Buffer> {
  const long = Object.entries({ path, linkpath: link }).filter(([, text]) => !/^[ -~]{0,99}$/.test(text));
  if (long.length > 0) yield* entry('pax', 'x', Buffer.from(long.map(paxRecord).join('')));
  const header = Buffer.alloc(BLOCK);
  const octal = (value: number, at: number, digits: number) =>
    header.write(value.toString(8).padStart(digits, '0'), at);
  header.write(path, 0, 99);
  octal(executable ? 0o755 : 0o644, 100, 7);
  octal(0, 108, 7);
  octal(0, 116, 7);
  octal(bytes.length, 124, 11);
  octal(1e9, 136, 11);
  header.write(`        ${type}`, 148);
  header.write(link, 157, 99);
  header.write('ustar\u000000', 257);
  const sum = header.reduce((total, byte) => total + byte, 0);
  header.write(`${sum.toString(8).padStart(6, '0')}\0`, 148);
  yield* [header, bytes, Buffer.alloc((BLOCK - (bytes.length % BLOCK)) % BLOCK)].filter(({ length }) => length > 0);
}

/** A record begins with its own length, digits included. */
function paxRecord([key, value]: [string, string]): string {
  const rest = ` ${key}=${value}\n`;
  const size = Buffer.byteLength(rest);
  return `${size + `${size + `${size}`.length}`.length}${rest}`;
}

function malformed(reason: string): TspkgError {
  return new TspkgError('bad-archive', reason);
}
