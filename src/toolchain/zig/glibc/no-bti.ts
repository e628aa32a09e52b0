// clang before 22 puts no BTI instruction where an exception is caught or cleaned up, and still marks the object for BTI.
// The unwinder of GCC 14 and later jumps there with `br`, so a CPU that enforces BTI stops the program.

const [ET_REL, EM_AARCH64, HEADER_SIZE] = [1, 183, 64];

/** An object for AArch64 with no sections. The linker marks its output only if every object is marked, and this one is not. */
export function unmarkedObject(): Uint8Array {
  const header = Buffer.alloc(HEADER_SIZE);
  // 64 bits, little-endian, version 1.
  header.write('\x7fELF\x02\x01\x01', 'latin1');
  header.writeUInt16LE(ET_REL, 16);
  header.writeUInt16LE(EM_AARCH64, 18);
  header.writeUInt32LE(1, 20);
  header.writeUInt16LE(HEADER_SIZE, 52);
  return header;
}
