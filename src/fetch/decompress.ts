import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { errorMessage } from '../base/errors.ts';
import { hostDecoder } from './host-decoder.ts';
import type { Slice } from './slice.ts';
import { refusal } from './tree-writer.ts';
import { withoutSha256Check } from './xz-check.ts';

/** By the decoder's codes. */
const XZ_FAULTS: Readonly<Record<string, string>> = {
  4: 'its compression needs a window of more than 64 MiB, which is that of `xz -9`',
  6: 'its xz stream has a filter that tspkg cannot read by itself: install xz',
};

/** The bytes of a slice, decompressed if they are gzip, xz, bzip2 or zstd. Memory does not grow with their number. */
export async function decompress(packed: Slice): Promise<AsyncIterable<Uint8Array>> {
  const magic = packed.read(0, 6).toString('hex');
  if (magic.startsWith('1f8b')) return pipeline(packed.stream(), createGunzip({ chunkSize: 1 << 20 }), () => {});
  if (magic === 'fd377a585a00')
    return hostDecoder('xz', packed) ?? unxz(Readable.from(joined(withoutSha256Check(packed)), { objectMode: false }));
  if (magic.startsWith('425a68')) return (await import('./unbzip2.ts')).unbzip2(packed);
  // The second is a frame of zstd's that holds no data, as pzstd writes first.
  if (!/^(28b52ffd|5.2a4d18)/.test(magic)) return packed.stream();
  return hostDecoder('zstd', packed) ?? (await import('./unzstd.ts')).unzstd(packed);
}

async function* joined(parts: readonly (Buffer | Slice)[]): AsyncIterable<Buffer> {
  for (const part of parts) yield* Buffer.isBuffer(part) ? [part] : part.stream();
}

async function* unxz(bytes: Readable): AsyncIterable<Uint8Array> {
  const { XzReadableStream } = (await import('xz-decompress')).default;
  const reader = new XzReadableStream(Readable.toWeb(bytes)).getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } catch (error) {
    const code = /error code (\d+)/.exec(errorMessage(error))?.[1];
    throw code ? refusal(XZ_FAULTS[code] ?? 'its xz stream is damaged or cut short') : error;
  } finally {
    // Cancelled in the middle of a read, the decoder frees its state twice and fails. Out of input, it ends cleanly.
    bytes.destroy();
    while (!(await reader.read().catch(() => ({ done: true }))).done);
  }
}
