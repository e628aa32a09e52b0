import { crc32 } from 'node:zlib';

const [HEADER_SIZE, FOOTER_SIZE, SHA256_SIZE] = [12, 12, 32];
const NO_CHECK = Buffer.from([0, 0]);

/** Whether the xz stream that begins with these bytes ends each block with a SHA-256. */
export function hasSha256Check(start: Buffer): boolean {
  return start[7] === 0x0a;
}

/**
 * The same xz stream with no check after its blocks. The decoder refuses SHA-256, and a download's own hash covers the
 * same bytes. What is not one whole stream comes back as it is, for the decoder to refuse.
 */
export function withoutSha256Check(stream: Buffer): Buffer {
  const footer = stream.length - FOOTER_SIZE;
  if (footer < HEADER_SIZE || stream.toString('latin1', stream.length - 2) !== 'YZ') return stream;
  const indexAt = footer - (stream.readUInt32LE(footer + 4) + 1) * 4;
  const [, count = 0, ...sizes] = readNumbers(stream.subarray(indexAt, footer - 4));
  const [blocks, records] = [[] as Buffer[], [0, count]];
  let at = HEADER_SIZE;
  while (blocks.length < count && sizes.length > 0) {
    const [checked = 0, unpacked = 0] = sizes.splice(0, 2);
    const end = at + toWords(checked);
    blocks.push(stream.subarray(at, end - SHA256_SIZE));
    records.push(checked - SHA256_SIZE, unpacked);
    at = end;
  }
  if (at !== indexAt) return stream;
  const listed = Buffer.from(records.flatMap(writeNumber));
  const index = Buffer.concat([listed], toWords(listed.length));
  const last = Buffer.concat([word(index.length / 4), NO_CHECK]);
  const header = [stream.subarray(0, 6), NO_CHECK, word(crc32(NO_CHECK))];
  return Buffer.concat([...header, ...blocks, index, word(crc32(index)), word(crc32(last)), last, Buffer.from('YZ')]);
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
