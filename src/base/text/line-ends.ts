/** The bytes of a text file as git checks it out on Linux. Binary files, known by a zero byte, stay as they are. */
export function withUnixLines(bytes: Buffer): Buffer {
  if (!bytes.includes('\r\n') || bytes.includes(0)) return bytes;
  return Buffer.from(bytes.toString('latin1').replaceAll('\r\n', '\n'), 'latin1');
}
