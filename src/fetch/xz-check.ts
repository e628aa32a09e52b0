import { crc32 } from 'node:zlib';
import type { Slice } from './slice.ts';

const [HEADER_SIZE, FOOTER_SIZE, SHA256_SIZE] = [12, 12, 32];
const [NO_CHECK, SHA256_CHECK] = [Buffer.from([0, 0]), 0x0a];
/** Room for 100,000 blocks. */
const INDEX_LIMIT = 1 << 20;

/**
 * The parts of the same xz stream with no SHA-256 after its blocks. The decoder refuses that check, and a download's own
 * hash covers the same bytes. What is not one whole stream comes back as it is, for the decoder to refuse.
 */
export function withoutSha256Check(stream: Slice): (Buffer | Slice)[] {
  const start = stream.read(0, HEADER_SIZE);
  if (start[7] !== SHA256_CHECK || stream.size < HEADER_SIZE + FOOTER_SIZE) return [stream];
  const footer = stream.read(stream.size - FOOTER_SIZE, FOOTER_SIZE);
  const indexSize = (footer.readUInt32LE(4) + 1) * 4;
  const indexAt = stream.size - FOOTER_SIZE - indexSize;
  if (footer.toString('latin1', 10) !== 'YZ' || indexAt < HEADER_SIZE || indexSize > INDEX_LIMIT) return [stream];
  const [, count = 0, ...sizes] = readNumbers(stream.read(indexAt, indexSize - 4));
  const [blocks, records] = [[] as Slice[], [0, count]];
  let at = HEADER_SIZE;
  while (blocks.length < count && blocks.length * 2 < sizes.length) {
    const [checked = 0, unpacked = 0] = sizes.slice(blocks.length * 2, blocks.length * 2 + 2);
    blocks.push(stream.part(at, toWords(checked) - SHA256_SIZE));
    records.push(checked - SHA256_SIZE, unpacked);
    at += toWords(checked);
  }
  if (at !== indexAt) return [stream];
  const listed = Buffer.from(records.flatMap(writeNumber));
  const index = Buffer.concat([listed], toWords(listed.length));
  const last = Buffer.concat([word(index.length / 4), NO_CHECK]);
  const header = Buffer.concat([start.subarray(0, 6), NO_CHECK, word(crc32(NO_CHECK))]);
  return [header, ...blocks, Buffer.concat([index, word(crc32(index)), word(crc32(last)), last, Buffer.from('YZ')])];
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
