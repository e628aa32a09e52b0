import { LIMITS } from './limits.ts';
import type { Slice } from './slice.ts';
import { refusal } from './tree-writer.ts';

const [FRAME, SKIPPABLE_FRAME] = [0xfd2fb528, 0x184d2a5];
const [BLOCK_HEADER, RUN_BLOCK, CHECKSUM] = [3, 1, 4];

/**
 * The frames of a zstd stream, each as its header and then its blocks. Read one to its end before asking for the next.
 * A frame whose window is too large is refused, since a decoder may take one of any size.
 */
export function* zstdFrames(packed: Slice): Iterable<Iterable<Buffer>> {
  let at = 0;
  const take = (size: number) => {
    const bytes = packed.read(at, size);
    if (bytes.length < size) throw refusal('it is cut short');
    at += size;
    return bytes;
  };
  while (at < packed.size) {
    const magic = take(4);
    if (magic.readUInt32LE() >>> 4 === SKIPPABLE_FRAME) {
      const size = take(4).readUInt32LE();
      at += size;
    } else if (magic.readUInt32LE() === FRAME) yield piecesOf(magic, take);
    else throw refusal('it is no zstd stream');
  }
}

function* piecesOf(magic: Buffer, take: (size: number) => Buffer): Iterable<Buffer> {
  const { header, hasChecksum } = frameHeader(take);
  yield Buffer.concat([magic, header]);
  for (let last = false; !last; ) {
    const head = take(BLOCK_HEADER);
    const word = head.readUIntLE(0, BLOCK_HEADER);
    last = (word & 1) === 1;
    const size = ((word >> 1) & 3) === RUN_BLOCK ? 1 : word >> 3;
    yield Buffer.concat([head, take(size + (last && hasChecksum ? CHECKSUM : 0))]);
  }
}

/** RFC 8878, 3.1.1.1. A frame of a single segment has its whole content as its window. */
function frameHeader(take: (size: number) => Buffer): { header: Buffer; hasChecksum: boolean } {
  const first = take(1);
  const flags = first.readUInt8();
  const single = (flags >> 5) & 1;
  const [window, dictionary] = [take(1 - single), take((1 << (flags & 3)) >> 1)];
  const content = take(flags >> 6 ? 1 << (flags >> 6) : single);
  const size = single
    ? content.reduceRight((sum, byte) => sum * 256 + byte, 0)
    : 2 ** (10 + (window.readUInt8() >> 3)) * (1 + (window.readUInt8() & 7) / 8);
  if (size > LIMITS.window) throw refusal(`its compression needs a window of more than ${LIMITS.window} bytes`);
  return { header: Buffer.concat([first, window, dictionary, content]), hasChecksum: (flags & 4) !== 0 };
}
