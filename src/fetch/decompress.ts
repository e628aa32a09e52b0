import { pipeline, Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { createGunzip } from 'node:zlib';
import { hasSha256Check, withoutSha256Check } from './xz-check.ts';

/** The bytes of a stream that begins with `magic`, decompressed if they are gzip, xz, bzip2 or zstd. */
export async function decompress(bytes: Readable, magic: Buffer): Promise<AsyncIterable<Uint8Array>> {
  const begins = (hex: string) => magic.toString('hex').startsWith(hex);
  if (begins('1f8b')) return pipeline(bytes, createGunzip({ chunkSize: 1 << 18 }), () => {});
  if (begins('fd377a585a00')) {
    return unxz(hasSha256Check(magic) ? Readable.from(withoutSha256Check(await buffer(bytes))) : bytes);
  }
  if (begins('425a68')) return unbzip2(bytes);
  return begins('28b52ffd') ? unzstd(bytes) : bytes;
}

async function* unxz(bytes: Readable): AsyncIterable<Uint8Array> {
  const { XzReadableStream } = (await import('xz-decompress')).default;
  const reader = new XzReadableStream(Readable.toWeb(bytes)).getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    // Cancelled in the middle of a read, the decoder frees its state twice and fails. Out of input, it ends cleanly.
    bytes.destroy();
    while (!(await reader.read().catch(() => ({ done: true }))).done);
  }
}

async function* unbzip2(bytes: Readable): AsyncIterable<Uint8Array> {
  const decoder = (await import('unbzip2-stream')).default();
  const ready: Uint8Array[] = [];
  decoder.on('data', (chunk: Uint8Array) => ready.push(chunk));
  for await (const chunk of bytes) {
    decoder.write(chunk);
    yield* ready.splice(0);
  }
  decoder.end();
  yield* ready;
}

async function* unzstd(bytes: Readable): AsyncIterable<Uint8Array> {
  const { Decompress } = await import('fzstd');
  const ready: Uint8Array[] = [];
  const decoder = new Decompress((chunk) => ready.push(chunk.slice()));
  for await (const chunk of bytes as AsyncIterable<Buffer>) {
    // In small pieces: four bytes can stand for 128 KiB.
    for (let at = 0; at < chunk.length; at += 1024) {
      decoder.push(chunk.subarray(at, at + 1024));
      yield* ready.splice(0);
    }
  }
  decoder.push(new Uint8Array(), true);
  yield* ready;
}
