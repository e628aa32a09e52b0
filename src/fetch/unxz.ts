import { Readable } from 'node:stream';
import { errorMessage } from '../base/errors.ts';
import type { Slice } from './slice.ts';
import { refusal } from './tree-writer.ts';
import { type PlainBlock, plainXz } from './xz-plain.ts';

/** By the decoder's codes. */
const XZ_FAULTS: Readonly<Record<string, string>> = {
  4: 'its compression needs a window of more than 64 MiB, which is that of `xz -9`',
  6: 'its xz stream has a filter that tspkg cannot read by itself: install xz',
};

export function unxz(packed: Slice): AsyncIterable<Uint8Array> {
  const { parts, blocks } = plainXz(packed);
  const bytes = decode(Readable.from(joined(parts), { objectMode: false }));
  return blocks.some(({ filter }) => filter) ? unfiltered(bytes, blocks) : bytes;
}

async function* joined(parts: readonly (Buffer | Slice)[]): AsyncIterable<Buffer> {
  for (const part of parts) yield* Buffer.isBuffer(part) ? [part] : part.stream();
}

async function* decode(bytes: Readable): AsyncIterable<Uint8Array> {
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

/** Applies each block's filter to its own share of the bytes. */
async function* unfiltered(bytes: AsyncIterable<Uint8Array>, blocks: readonly PlainBlock[]): AsyncIterable<Uint8Array> {
  const waiting = blocks.map(({ size, filter }) => ({ size, undo: filter?.(), position: 0 })).reverse();
  let held = Buffer.alloc(0);
  for await (const chunk of bytes) {
    held = Buffer.concat([held, chunk]);
    while (held.length > 0) {
      const block = waiting.at(-1);
      if (!block) throw refusal('its xz stream is damaged or cut short');
      const own = held.subarray(0, block.size - block.position);
      const ends = block.position + own.length === block.size;
      const undone = block.undo?.(own, block.position) ?? own.length;
      // The last bytes of a block, too few for an instruction, stay as they are.
      const final = ends ? own.length : undone;
      yield own.subarray(0, final);
      block.position += final;
      held = held.subarray(final);
      if (!ends) break;
      waiting.pop();
    }
  }
}
