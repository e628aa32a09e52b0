import { isUtf8 } from 'node:buffer';
import { on } from 'node:events';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import yauzl from 'yauzl';
import { refusal, type TreeWriter } from './tree-writer.ts';

const [TYPE_BITS, LINK, FILE] = [0o170000, 0o120000, 0o100000];

/** Writes the entries of a zip file. yauzl holds each entry to the size that it declares. */
export async function unpackZip(archive: string, writer: TreeWriter, signal?: AbortSignal): Promise<void> {
  const open = promisify<string, yauzl.Options, yauzl.ZipFile>(yauzl.open);
  const zip = await open(archive, { lazyEntries: true, decodeStrings: false });
  const read = promisify<yauzl.Entry, Readable>(zip.openReadStream.bind(zip));
  try {
    const entries = on(zip, 'entry', { signal, close: ['end'] }) as AsyncIterable<[yauzl.Entry]>;
    zip.readEntry();
    for await (const [entry] of entries) {
      const path = writer.admit(nameOf(entry), entry.uncompressedSize);
      if (path !== undefined) await writeEntry(entry, path, writer, read);
      zip.readEntry();
    }
  } finally {
    zip.close();
  }
}

async function writeEntry(
  entry: yauzl.Entry,
  path: string,
  writer: TreeWriter,
  read: (entry: yauzl.Entry) => Promise<Readable>,
) {
  const mode = entry.externalFileAttributes >>> 16;
  const type = mode & TYPE_BITS;
  if (nameOf(entry).endsWith('/')) writer.folder(path);
  else if (type === LINK) {
    if (entry.uncompressedSize > 4096) throw refusal(`the link ${JSON.stringify(path)} is too long`);
    writer.symlink(path, await text(await read(entry)));
  } else if (type === FILE || type === 0) {
    const sink = writer.file(path, mode, entry.getLastModDate());
    try {
      for await (const chunk of await read(entry)) sink.write(chunk);
    } finally {
      sink.close();
    }
  }
}

/** Tools on Unix write UTF-8 names without the flag that says so. */
function nameOf({ fileNameRaw, generalPurposeBitFlag, extraFields }: yauzl.Entry): string {
  if (isUtf8(fileNameRaw)) return fileNameRaw.toString().replaceAll('\\', '/');
  return yauzl.getFileNameLowLevel(generalPurposeBitFlag, fileNameRaw, extraFields, false);
}
