import { shellQuote } from '../base/text/shell.ts';
import { ELF_MACHINES } from '../binary/inspect.ts';
import { libraryRoot } from '../emulator/glibc.ts';
import { cpuArgs, findQemu } from '../emulator/qemu.ts';
import { loaderOf } from '../model/target/loader.ts';
import type { Target } from '../model/target/target.ts';
import { type ExecOptions, noEmulator, sharedLibraries, WASI_ARGS } from './invocation.ts';
import { findWine, QUIET_WINE } from './wine.ts';

/** What the kernel needs to start a target's programs. */
export interface Handler {
  /** How their files begin, and which bits of that count, in hex. */
  readonly magic: string;
  readonly mask?: string;
  /** A script that gets the program's path, its `argv[0]`, and then its arguments. */
  readonly script: string;
  /** The same choices as variables, for an emulator that the host starts itself. */
  readonly variables: Readonly<Record<string, string>>;
}

/** It fetches the emulator and libraries that are missing. */
export async function handlerOf(target: Target, options: ExecOptions): Promise<Handler> {
  if (target.os === 'wasi') {
    return { magic: '0061736d', script: script([], [process.execPath, ...WASI_ARGS]), variables: {} };
  }
  if (target.os === 'windows') {
    const quiet = Object.entries(QUIET_WINE).map(([name, value]) => `export ${name}="\${${name}-${value}}"`);
    const dlls = sharedLibraries(options);
    const search = dlls ? [`export WINEPATH=${shellQuote(dlls)}"\${WINEPATH:+;$WINEPATH}"`] : [];
    return { magic: '4d5a', script: script([...quiet, ...search], [findWine(target).command]), variables: QUIET_WINE };
  }
  if (!target.qemu) throw noEmulator(target);
  return { ...elfMagic(target), ...(await underQemu(target, options)) };
}

async function underQemu(target: Target, options: ExecOptions): Promise<Pick<Handler, 'script' | 'variables'>> {
  const qemu = await findQemu(target, options);
  const [, cpu] = cpuArgs(target, qemu);
  const root = target.os === 'linux' ? await libraryRoot(target, loaderOf(target), options) : undefined;
  const libraries = sharedLibraries(options);
  // Options and not variables, which a program may clear, and which would reach the programs of other targets.
  const lines = [
    'set -- -0 "$tspkg_name" -- "$@"',
    cpu && `[ -n "$QEMU_CPU" ] || set -- -cpu ${shellQuote(cpu)} "$@"`,
    root && `set -- -L ${shellQuote(root)} "$@"`,
    libraries && `set -- -E "LD_LIBRARY_PATH=\${LD_LIBRARY_PATH:+$LD_LIBRARY_PATH:}"${shellQuote(libraries)} "$@"`,
  ];
  const variables = {
    ...(cpu && { QEMU_CPU: cpu }),
    ...(root && { QEMU_LD_PREFIX: root }),
    ...(libraries && { QEMU_SET_ENV: `LD_LIBRARY_PATH=${libraries}` }),
  };
  return { script: script(lines, [qemu]), variables };
}

function script(lines: readonly (string | undefined)[], command: readonly string[]): string {
  const start = ['#!/bin/sh', 'tspkg_path=$1 tspkg_name=$2', 'shift 2', 'set -- "$tspkg_path" "$@"'];
  return [...start, ...lines.filter(Boolean), `exec ${command.map(shellQuote).join(' ')} "$@"`].join('\n');
}

/** The width, the byte order and the machine, in a file of type 2 (a program) or 3 (a position-independent one). */
function elfMagic({ family, bits, endian }: Target): Pick<Handler, 'magic' | 'mask'> {
  const machine = Number(
    Object.entries(ELF_MACHINES).find(([, each]) => each === family.replace('riscv32', 'riscv64'))?.[0],
  );
  const half = (value: number) => {
    const bytes = Buffer.from([value >> 8, value & 0xff]);
    return (endian === 'big' ? bytes : bytes.reverse()).toString('hex');
  };
  const unread = '00'.repeat(10);
  return {
    magic: `7f454c460${bits / 32}0${endian === 'big' ? 2 : 1}${unread}${half(2)}${half(machine)}`,
    mask: `ffffffffffff${unread}${half(0xfffe)}ffff`,
  };
}
