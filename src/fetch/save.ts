import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { TspkgError } from '../errors.ts';
import type { Progress } from '../events.ts';
import { LIMITS } from './limits.ts';

export interface SaveOptions {
  readonly signal?: AbortSignal;
  readonly progress?: Progress;
  readonly total?: number;
}

/** Streams bytes to a file, and reports how many have come. */
export async function saveStream(body: AsyncIterable<Uint8Array>, file: string, options: SaveOptions): Promise<void> {
  const { signal, progress, total } = options;
  async function* count(chunks: AsyncIterable<Uint8Array>) {
    let bytes = 0;
    for await (const chunk of chunks) {
      bytes += chunk.length;
      if (bytes > LIMITS.bytes) throw new TspkgError('too-large', `it is larger than ${LIMITS.bytes / 2 ** 30} GiB`);
      progress?.({ bytes, total });
      yield chunk;
    }
  }
  await pipeline(body, count, createWriteStream(file), { signal });
}
