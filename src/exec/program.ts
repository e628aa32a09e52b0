import { accessSync, closeSync, constants, openSync, readSync, statSync } from 'node:fs';
import { isAbsolute, resolve } from 'node:path';
import { TspkgError } from '../errors.ts';
import type { Family, Os } from '../target/table.ts';
import type { Target } from '../target/target.ts';

export interface Program {
  /** A path that nothing takes for an option, or seeks on PATH. */
  readonly path: string;
  /** The dynamic loader that an ELF program asks for. */
  readonly loader?: string;
}

interface Header {
  readonly os: Os;
  readonly family?: Family;
  readonly loader?: string;
}

const ELF_MACHINES: Record<number, Family> = {
  3: 'x86',
  8: 'mips',
  21: 'ppc64',
  22: 's390x',
  40: 'arm',
  62: 'x86_64',
  183: 'aarch64',
  243: 'riscv64',
};
const PE_MACHINES: Record<number, Family> = { 332: 'x86', 34404: 'x86_64', 43620: 'aarch64' };
const MACHO_MACHINES: Record<number, Family> = { 7: 'x86_64', 12: 'aarch64' };
const PT_INTERP = 3;
const HEADER_BYTES = 1 << 16;

/** Finds the file that `name` means, and checks that it is for the target: emulators fail obscurely on any other. */
export function findProgram(name: string, target: Target): Program {
  const candidates = target.os === 'windows' ? [`${name}.exe`, name] : [name];
  const file = candidates.find((path) => statSync(path, { throwIfNoEntry: false })?.isFile());
  if (file === undefined) {
    const hint = 'give the path of a program that was built for the target; `tspkg run` runs programs of the host';
    throw new TspkgError('cannot-run', `cannot run \`${name}\`: no such file`, { hint });
  }
  const header = readHeader(file);
  const os = target.os === 'none' ? 'linux' : target.os;
  if (header?.os !== os || header.family !== target.family) {
    const what = header ? `it is for ${header.family ?? 'another CPU on'} ${header.os}` : 'it is no compiled program';
    throw new TspkgError('wrong-target', `\`${file}\` is not a program for ${target.name}: ${what}`, {
      hint: header ? 'build it again under `tspkg run`, or name its target with --target' : '`tspkg run` runs scripts',
    });
  }
  if (os === 'linux') checkExecutable(file);
  return { path: isAbsolute(file) || /^\.\.?[/\\]/.test(file) ? file : resolve(file), loader: header.loader };
}

function checkExecutable(file: string): void {
  try {
    accessSync(file, constants.X_OK);
  } catch (cause) {
    throw new TspkgError('cannot-run', `cannot run \`${file}\`: it is not executable`, { cause });
  }
}

function readHeader(file: string): Header | undefined {
  const descriptor = openSync(file, 'r');
  try {
    const bytes = Buffer.alloc(HEADER_BYTES);
    return parseHeader(bytes.subarray(0, readSync(descriptor, bytes)));
  } finally {
    closeSync(descriptor);
  }
}

export function parseHeader(bytes: Buffer): Header | undefined {
  const magic = bytes.toString('latin1', 0, 4);
  try {
    if (magic === '\x7fELF') return elfHeader(bytes);
    if (magic === '\0asm') return { os: 'wasi', family: 'wasm32' };
    if (magic === '\xcf\xfa\xed\xfe') return { os: 'macos', family: MACHO_MACHINES[bytes.readUInt8(4)] };
    if (!magic.startsWith('MZ')) return undefined;
    return { os: 'windows', family: PE_MACHINES[bytes.readUInt16LE(bytes.readUInt32LE(0x3c) + 4)] };
  } catch (error) {
    // The file is cut short.
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

function elfHeader(bytes: Buffer): Header {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const [is64, little] = [bytes[4] === 2, bytes[5] === 1];
  const half = (at: number) => view.getUint16(at, little);
  const address = (at: number) => (is64 ? Number(view.getBigUint64(at, little)) : view.getUint32(at, little));
  const [table, size, count] = is64 ? [address(32), half(54), half(56)] : [address(28), half(42), half(44)];
  const segments = Array.from({ length: count }, (_, index) => table + index * size);
  const segment = segments.find((at) => view.getUint32(at, little) === PT_INTERP);
  const start = segment === undefined ? undefined : address(segment + (is64 ? 8 : 4));
  const loader = start === undefined ? undefined : bytes.toString('utf8', start).split('\0', 1)[0];
  return { os: 'linux', family: ELF_MACHINES[half(18)], loader };
}
