import type { Elf } from './elf.ts';

/** Tags of "Addenda to, and Errata in, the ABI for the Arm Architecture". */
export const ARM_TAGS = { cpuArch: 6, fpArch: 10, fpNumberModel: 23, vfpArgs: 28 } as const;

const SECTION_TYPE = 0x70000003;
const WHOLE_FILE = 1;
const COMPATIBILITY = 32;

/** The numeric build attributes that an ARM file states of itself as a whole. */
export function armAttributes(elf: Elf): Map<number, number> {
  const bytes = elf.sections().find(({ type }) => type === SECTION_TYPE)?.bytes ?? Buffer.alloc(0);
  for (let at = 1; at + 4 < bytes.length; at += Math.max(4, elf.u32(at, bytes))) {
    if (bytes.toString('latin1', at + 4, at + 10) !== 'aeabi\0' || bytes[at + 10] !== WHOLE_FILE) continue;
    return readTags(bytes.subarray(at + 15, at + 10 + elf.u32(at + 11, bytes)));
  }
  return new Map();
}

function readTags(bytes: Buffer): Map<number, number> {
  const tags = new Map<number, number>();
  let at = 0;
  const number = () => {
    let value = 0;
    for (let scale = 1, more = true; more; scale *= 128) {
      const byte = bytes.readUInt8(at++);
      value += (byte & 0x7f) * scale;
      more = byte >= 0x80;
    }
    return value;
  };
  while (at < bytes.length) {
    const tag = number();
    const isText = tag === 4 || tag === 5 || (tag > COMPATIBILITY && tag % 2 === 1);
    if (!isText) tags.set(tag, number());
    if (isText || tag === COMPATIBILITY) at = bytes.indexOf(0, at) + 1 || bytes.length;
  }
  return tags;
}
