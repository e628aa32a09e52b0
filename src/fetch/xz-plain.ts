import { crc32 } from 'node:zlib';
import { BCJ_FILTERS, type Unfilter } from './bcj.ts';
import type { Slice } from './slice.ts';

const [HEADER_SIZE, FOOTER_SIZE] = [12, 12];
const [NO_CHECK, SHA256_CHECK] = [Buffer.from([0, 0]), 0x0a];
const CHECK_SIZES: Readonly<Record<number, number>> = { 0: 0, 1: 4, 4: 8, [SHA256_CHECK]: 32 };
/** Room for 100,000 blocks. */
const INDEX_LIMIT = 1 << 20;

export interface PlainBlock {
  /** Unpacked. */
  readonly size: number;
  /** What is left for the caller to undo. */
  readonly filter?: () => Unfilter;
}

/**
 * The parts of the same xz stream with no filter for programs and no SHA-256, both of which the decoder refuses. A check
 * is of the bytes before their filter, so it goes with that; a download's own hash covers the same bytes. What has
 * neither, or is not one whole stream, comes back as it is.
 */
export function plainXz(stream: Slice): { parts: (Buffer | Slice)[]; blocks: PlainBlock[] } {
  const start = stream.read(0, HEADER_SIZE);
  const checkSize = CHECK_SIZES[start[7] ?? -1];
  const blocks = blocksOf(stream).map((block) => ({ ...block, ...withoutFilter(block.bytes) }));
  const isPlain = start[7] !== SHA256_CHECK && !blocks.some(({ filter }) => filter);
  if (checkSize === undefined || blocks.length === 0 || isPlain) return { parts: [stream], blocks: [] };
  const bodies = blocks.flatMap(({ header, bytes }) => [
    header,
    bytes.part(header.length, bytes.size - header.length - checkSize),
  ]);
  const records = blocks.flatMap(({ packedSize, size }) => [packedSize - checkSize, size]);
  const listed = Buffer.from([0, blocks.length, ...records].flatMap(writeNumber));
  const index = Buffer.concat([listed], toWords(listed.length));
  const last = Buffer.concat([word(index.length / 4), NO_CHECK]);
  const header = Buffer.concat([start.subarray(0, 6), NO_CHECK, word(crc32(NO_CHECK))]);
  const end = Buffer.concat([index, word(crc32(index)), word(crc32(last)), last, Buffer.from('YZ')]);
  return { parts: [header, ...bodies, end], blocks };
}

/** As the index lists them. None where they do not fill the stream. */
function blocksOf(stream: Slice): { bytes: Slice; packedSize: number; size: number }[] {
  if (stream.size < HEADER_SIZE + FOOTER_SIZE) return [];
  const footer = stream.read(stream.size - FOOTER_SIZE, FOOTER_SIZE);
  const indexSize = (footer.readUInt32LE(4) + 1) * 4;
  const indexAt = stream.size - FOOTER_SIZE - indexSize;
  if (footer.toString('latin1', 10) !== 'YZ' || indexAt < HEADER_SIZE || indexSize > INDEX_LIMIT) return [];
  const [, count = 0, ...sizes] = readNumbers(stream.read(indexAt, indexSize - 4));
  const blocks = [];
  let at = HEADER_SIZE;
  while (blocks.length < count && blocks.length * 2 < sizes.length) {
    const [packedSize = 0, size = 0] = sizes.slice(blocks.length * 2, blocks.length * 2 + 2);
    blocks.push({ bytes: stream.part(at, toWords(packedSize)), packedSize, size });
    at += toWords(packedSize);
  }
  return at === indexAt ? blocks : [];
}

/** A block's header: its size, flags, two optional numbers, the filters, zeros and a CRC. A filter of ours turns to zeros. */
function withoutFilter(block: Slice): { header: Buffer } & Pick<PlainBlock, 'filter'> {
  const [words = 0, flags = 0] = block.read(0, 2);
  const header = block.read(0, (words + 1) * 4);
  const end = header.length - 4;
  if ((flags & 3) !== 1 || end < 4 || header.readUInt32LE(end) !== crc32(header.subarray(0, end))) return { header };
  let at = 2;
  for (const bit of [0x40, 0x80]) if (flags & bit) while ((header[at++] ?? 0) & 0x80);
  const filter = BCJ_FILTERS[header[at] ?? 0];
  // A property would be the address at which the code starts.
  if (!filter || header[at + 1] !== 0) return { header };
  const plain = Buffer.concat([header.subarray(0, at), header.subarray(at + 2, end)], end);
  plain[1] = flags & ~3;
  return { header: Buffer.concat([plain, word(crc32(plain))]), filter };
}

function toWords(size: number): number {
  return Math.ceil(size / 4) * 4;
}

function word(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(value);
  return bytes;
}

/** Seven bits a byte, the lowest first; the top bit says that more follow. */
function readNumbers(bytes: Buffer): number[] {
  const numbers: number[] = [];
  let [value, scale] = [0, 1];
  for (const byte of bytes) {
    value += (byte & 0x7f) * scale;
    scale *= 0x80;
    if (byte & 0x80) continue;
    numbers.push(value);
    [value, scale] = [0, 1];
  }
  return numbers;
}

function writeNumber(value: number): number[] {
  return value < 0x80 ? [value] : [(value % 0x80) | 0x80, ...writeNumber(Math.floor(value / 0x80))];
}
