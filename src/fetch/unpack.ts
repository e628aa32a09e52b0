import { basename } from 'node:path';
import { errorMessage, isDiskFull, TspkgError } from '../base/errors.ts';
import { decompress } from './decompress.ts';
import { Slice } from './slice.ts';
import { refusal, TreeWriter, type WriterOptions } from './tree-writer.ts';
import { unpackTar } from './unpack-tar.ts';

export interface UnpackOptions extends WriterOptions {
  /** Names the archive in errors. */
  readonly title?: string;
  readonly signal?: AbortSignal;
}

/** Unpacks a tar (plain, gzip, xz, bzip2 or zstd), a zip or a Debian package, known by its first bytes, as a stream. */
export async function unpack(archive: string, folder: string, options: UnpackOptions = {}): Promise<void> {
  const { signal, title = basename(archive) } = options;
  const writer = new TreeWriter(folder, options);
  try {
    const whole = new Slice(archive);
    const magic = whole.read(0, 8).toString('latin1');
    if (magic.startsWith('PK')) return await (await import('./unpack-zip.ts')).unpackZip(archive, writer, signal);
    await unpackTar(await decompress(magic === '!<arch>\n' ? debianData(whole) : whole), writer, signal);
  } catch (cause) {
    if (signal?.aborted || isDiskFull(cause)) throw cause;
    throw new TspkgError('bad-archive', `cannot unpack ${title}: ${errorMessage(cause)}`, { cause });
  }
}

/** Where the files lie in a Debian package, which is an `ar` archive: 60 bytes of header before each member. */
function debianData(archive: Slice): Slice {
  for (let at = 8, members = 0; members < 8; members++) {
    const header = archive.read(at, 60).toString('latin1');
    const size = Number(header.slice(48, 58));
    if (header.length < 60 || !(size > 0)) break;
    if (header.startsWith('data.tar')) return archive.part(at + 60, size);
    at += 60 + size + (size % 2);
  }
  throw refusal('it is an ar archive, but no Debian package');
}
