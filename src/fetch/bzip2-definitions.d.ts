declare module 'unbzip2-stream/lib/bit_iterator.js' {
  export type Bits = ((count: number) => number) & { readonly bytesRead: number };
  export default function bitIterator(nextBytes: () => Uint8Array): Bits;
}

declare module 'unbzip2-stream/lib/bzip2.js' {
  import type { Bits } from 'unbzip2-stream/lib/bit_iterator.js';

  const bzip2: {
    /** Reads a stream's header, and gives its block size in units of 100,000 bytes. */
    header(bits: Bits): number;
    /** Reads one block, and gives the stream's checksum so far, or null at the stream's end. */
    decompress(bits: Bits, put: (byte: number) => void, room: Int32Array, size: number, sum: number): number | null;
  };
  export default bzip2;
}
