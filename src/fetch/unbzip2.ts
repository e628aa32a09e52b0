import { setImmediate as breathe } from 'node:timers/promises';
import bitIterator from 'unbzip2-stream/lib/bit_iterator.js';
import bzip2 from 'unbzip2-stream/lib/bzip2.js';
import type { Slice } from './slice.ts';
import { refusal } from './tree-writer.ts';

const PIECE = 1 << 18;

/** One block at a time. The package's own stream decodes all the input that it has, and 40 bytes can stand for 45 MB. */
export async function* unbzip2(packed: Slice): AsyncIterable<Uint8Array> {
  let at = 0;
  const bits = bitIterator(() => {
    const bytes = packed.read(at, PIECE);
    if (bytes.length === 0) throw refusal('it is cut short');
    at += bytes.length;
    return bytes;
  });
  const full: Buffer[] = [];
  let [piece, used] = [Buffer.allocUnsafe(PIECE), 0];
  const put = (byte: number) => {
    piece[used++] = byte;
    if (used < PIECE) return;
    full.push(piece);
    [piece, used] = [Buffer.allocUnsafe(PIECE), 0];
  };
  // Parallel compressors write several streams in a row.
  while (bits.bytesRead < packed.size) {
    const size = bzip2.header(bits) * 100_000;
    for (let sum: number | null = 0; sum !== null; ) {
      sum = bzip2.decompress(bits, put, new Int32Array(size), size, sum);
      yield* full.splice(0);
      await breathe();
    }
  }
  yield piece.subarray(0, used);
}
