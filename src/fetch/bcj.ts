/**
 * Undoes one of xz's filters for programs, which make the targets of calls absolute so that they compress better.
 * It works in place on bytes that lie at `position` of their block, and returns how many of them are final. The rest
 * must come again, with what follows them.
 */
export type Unfilter = (bytes: Buffer, position: number) => number;

/** By the filters' numbers in the xz format. Each block needs a new one. */
export const BCJ_FILTERS: Readonly<Record<number, () => Unfilter>> = {
  4: x86,
  5: () => eachWord('BE', powerPc),
  7: () => eachWord('LE', arm),
  8: () => armThumb,
  9: () => eachWord('BE', sparc),
  10: () => eachWord('LE', arm64),
};

function eachWord(order: 'LE' | 'BE', undo: (word: number, address: number) => number): Unfilter {
  return (bytes, position) => {
    const [view, little, end] = [viewOf(bytes), order === 'LE', bytes.length & ~3];
    for (let at = 0; at < end; at += 4) view.setInt32(at, undo(view.getInt32(at, little), (position + at) | 0), little);
    return end;
  };
}

function viewOf(bytes: Buffer): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** `bl` */
function powerPc(word: number, address: number): number {
  return (word & 0xfc000003) === 0x48000001 ? 0x48000001 | (((word & 0x3fffffc) - address) & 0x3fffffc) : word;
}

/** `bl`, whose offset counts words from two instructions on. */
function arm(word: number, address: number): number {
  return word >>> 24 === 0xeb ? 0xeb000000 | ((word - ((address + 8) >>> 2)) & 0xffffff) : word;
}

/** `call`, where its offset fits in 23 bits. */
function sparc(word: number, address: number): number {
  if (word >>> 22 !== 0x100 && word >>> 22 !== 0x1ff) return word;
  return 0x40000000 | ((((word - (address >>> 2)) << 9) >> 9) & 0x3fffffff);
}

/** `bl`, and `adrp` where its offset in pages fits in 18 bits. */
function arm64(word: number, address: number): number {
  if (word >>> 26 === 0x25) return 0x94000000 | ((word - (address >>> 2)) & 0x3ffffff);
  if ((word >>> 24) % 32 !== 0x10 || word >= 0) return word;
  const page = ((word >>> 29) & 3) | ((word >>> 3) & 0x1ffffc);
  if ((page + 0x20000) & 0x1c0000) return word;
  const offset = ((page - (address >>> 12)) << 14) >> 14;
  return (word & 0x9000001f) | ((offset & 3) << 29) | ((offset & 0x1ffffc) << 3);
}

/** `bl`, whose offset is spread over two halfwords. */
function armThumb(bytes: Buffer, position: number): number {
  const view = viewOf(bytes);
  let at = 0;
  for (; at + 4 <= bytes.length; at += 2) {
    const pair = view.getInt32(at, true);
    if ((pair & 0xf800f800) >>> 0 !== 0xf800f000) continue;
    const offset = (((pair & 0x7ff) << 11) | ((pair >>> 16) & 0x7ff)) - ((position + at + 4) >>> 1);
    view.setInt32(at, 0xf800f000 | ((offset >>> 11) & 0x7ff) | ((offset & 0x7ff) << 16), true);
    at += 2;
  }
  return at;
}

/** The top byte of an offset that is small enough to be a real one. */
const isNear = (byte: number) => byte === 0 || byte === 0xff;

/**
 * `call` and `jmp`. Instructions have no fixed length, so one may seem to begin within the last. `passed` has a bit for
 * each of the three bytes before this one that looked like an opcode and was left alone, and four bits higher, whether its
 * offset was near.
 */
function x86(): Unfilter {
  let passed = 0;
  let last = -5;
  return (bytes, position) => {
    let at = 0;
    while (at + 5 <= bytes.length) {
      if (((bytes[at] as number) & 0xfe) !== 0xe8) {
        at++;
        continue;
      }
      const address = position + at;
      for (let gap = Math.min(address - last, 6); gap > 0; gap--) passed = (passed & 0x77) << 1;
      last = address;
      const near = isNear(bytes[at + 4] as number);
      if (near && [0, 2, 4, 8].includes(passed)) {
        bytes.writeInt32LE(x86Offset(bytes.readInt32LE(at + 1), address + 5, passed), at + 1);
        passed = 0;
        at += 5;
      } else {
        passed |= near ? 0x11 : 1;
        at++;
      }
    }
    return at;
  };
}

/** The packer kept the top byte of an earlier opcode's offset, which lies within this one, from coming to look near. */
function x86Offset(target: number, next: number, passed: number): number {
  let offset = (target - next) | 0;
  if (passed !== 0) {
    const below = 24 - 8 * Math.log2(passed);
    if (isNear((offset >>> below) & 0xff)) offset = ((offset ^ (2 ** (below + 8) - 1)) - next) | 0;
  }
  return (offset << 7) >> 7;
}
