import { join } from 'node:path';
import { TspkgError } from '../../base/errors.ts';
import type { Target } from '../../model/target/target.ts';
import type { Step } from '../../step/step.ts';
import type { Placement, ToolchainLayout } from '../../step/toolchain.ts';

/** Every GCC's tree has this folder, as it came, and this link to the C library's folder in it. */
export const TOOLCHAIN = 'toolchain';
export const SYSROOT = 'sysroot';

const SPECS = 'etc/gcc.specs';
const DRIVERS = { cc: 'gcc', 'c++': 'g++', cpp: 'cpp' };
const BINUTILS = [
  'addr2line',
  'ar',
  'as',
  'ld',
  'nm',
  'objcopy',
  'objdump',
  'ranlib',
  'readelf',
  'size',
  'strings',
  'strip',
];

export interface Gcc {
  readonly target: Target;
  readonly step: Step;
  /** From the toolchain's top folder to the start of a tool's name: `bin/arm-none-eabi-`. */
  readonly prefix: string;
  /** Rules in GCC's spec language, by the name of the spec that they set. */
  readonly specs: Readonly<Record<string, string>>;
}

export function gccLayout(gcc: Gcc, checked: Step, { root, pathOf, compileFlags }: Placement): ToolchainLayout {
  const tree = pathOf(gcc.step);
  const tool = (name: string) => toolPath(tree, gcc.prefix, name);
  // Unlike -L, -B is searched after the caller's own folders.
  const flags = [
    ...driverFlags(gcc, tree, join(root, SPECS)),
    '-isystem',
    join(root, 'include'),
    `-B${join(root, 'lib')}/`,
    ...compileFlags,
  ];
  return {
    launchers: [
      ...Object.entries(DRIVERS).map(([name, driver]) => ({ name, command: [tool(driver), ...flags] })),
      ...BINUTILS.map((name) => ({ name, command: [tool(name)] })),
    ],
    files: { [SPECS]: specsText(gcc) },
    sysroot: join(tree, SYSROOT),
    runtimeLibraries: [join(pathOf(checked), 'lib', 'libgcc.a')],
  };
}

export function toolPath(tree: string, prefix: string, name: string): string {
  return join(tree, TOOLCHAIN, `${prefix}${name}${process.platform === 'win32' ? '.exe' : ''}`);
}

/** The flags that make the compiler this target's. `specs` is the path of a file with `specsText`. */
export function driverFlags({ target }: Gcc, tree: string, specs: string): string[] {
  return [`--sysroot=${join(tree, SYSROOT)}`, `-specs=${specs}`, ...cpuFlags(target)];
}

export function specsText({ specs }: Gcc): string {
  return Object.entries(specs)
    .map(([name, rule]) => `*${name}:\n${rule}\n\n`)
    .join('');
}

/** A vendor's compiler may be a script that calls the host's ordinary programs. */
export function hostPath(): Record<string, string> {
  return { PATH: process.env.PATH ?? '' };
}

export function cpuFlags({ cpu, family, name, os }: Target): string[] {
  if (os === 'none' && cpu !== 'native') return [`-mcpu=${cpu ?? 'cortex-m3'}`, '-mthumb'];
  if (cpu === undefined) return [];
  // It would give one build key different code on each host.
  if (cpu === 'native')
    throw new TspkgError('unknown-cpu', `\`native\` cannot be the CPU of ${name}`, {
      hint: 'name one model as GCC does, such as cortex-a7',
    });
  return [['x86', 'x86_64', 'mips', 's390x'].includes(family) ? `-march=${cpu}` : `-mcpu=${cpu}`];
}
