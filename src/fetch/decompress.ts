import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { hostDecoder } from './host-decoder.ts';
import type { Slice } from './slice.ts';

/** The bytes of a slice, decompressed if they are gzip, xz, bzip2 or zstd. Memory does not grow with their number. */
export async function decompress(packed: Slice): Promise<AsyncIterable<Uint8Array>> {
  const magic = packed.read(0, 6).toString('hex');
  if (magic.startsWith('1f8b')) return pipeline(packed.stream(), createGunzip({ chunkSize: 1 << 20 }), () => {});
  if (magic === 'fd377a585a00') return hostDecoder('xz', packed) ?? (await import('./unxz.ts')).unxz(packed);
  if (magic.startsWith('425a68')) return (await import('./unbzip2.ts')).unbzip2(packed);
  // The second is a frame of zstd's that holds no data, as pzstd writes first.
  if (!/^(28b52ffd|5.2a4d18)/.test(magic)) return packed.stream();
  return hostDecoder('zstd', packed) ?? (await import('./unzstd.ts')).unzstd(packed);
}
