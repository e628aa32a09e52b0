import { pipeline, Readable, type Transform } from 'node:stream';
import { setImmediate as breathe } from 'node:timers/promises';
import zlib from 'node:zlib';
import { errorCode } from '../base/errors.ts';
import type { Slice } from './slice.ts';
import { refusal } from './tree-writer.ts';
import { zstdFrames } from './zstd-frames.ts';

/** Node has it from 22.15 on. */
const { createZstdDecompress } = zlib as { createZstdDecompress?: (options: zlib.ZlibOptions) => Transform };

export const NODE_HAS_ZSTD = createZstdDecompress !== undefined;

/** A frame at a time, since some releases of Node stop after the first. */
export async function* unzstd(packed: Slice): AsyncIterable<Uint8Array> {
  for (const frame of zstdFrames(packed))
    yield* createZstdDecompress ? byNode(frame, createZstdDecompress({ chunkSize: 1 << 20 })) : byScript(frame);
}

async function* byNode(frame: Iterable<Buffer>, decoder: Transform): AsyncIterable<Uint8Array> {
  try {
    yield* pipeline(Readable.from(frame), decoder, () => {});
  } catch (error) {
    throw errorCode(error)?.startsWith('ZSTD_') ? refusal('its zstd stream is damaged or cut short') : error;
  }
}

/** One block at a time, since four bytes can stand for 128 KiB. */
async function* byScript(frame: Iterable<Buffer>): AsyncIterable<Uint8Array> {
  const ready: Uint8Array[] = [];
  const decoder = new (await import('fzstd')).Decompress((chunk) => ready.push(chunk.slice()));
  let piece: Buffer | undefined;
  for (const next of frame) {
    if (piece) decoder.push(piece);
    piece = next;
    yield* ready.splice(0);
    await breathe();
  }
  if (piece) decoder.push(piece, true);
  yield* ready;
}
