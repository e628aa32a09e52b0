import { join } from 'node:path';
import type { Target } from '../../model/target/target.ts';
import type { Step } from '../../step/step.ts';
import type { Launcher, Placement, ToolchainLayout } from '../../step/toolchain.ts';
import { cxxConfigHeader } from './cxx/settings.ts';
import { zigProgram } from './distribution.ts';
import { machineFlags } from './machine.ts';
import { platformOf } from './platforms.ts';

const CONFIG = 'etc/clang.cfg';
const CXX_CONFIG = 'etc/c++';

export interface Parts {
  readonly distribution: Step;
  readonly sysroot: Step;
  readonly cxx: Step;
}

/** Launchers that only add `--config`, and the configuration that makes a plain clang this target's compiler. */
export function zigLayout(target: Target, { root, pathOf, compileFlags }: Placement, parts: Parts): ToolchainLayout {
  const platform = platformOf(target);
  const zig = zigProgram(pathOf(parts.distribution));
  const zigLib = join(pathOf(parts.distribution), 'lib');
  const sysroot = pathOf(parts.sysroot);
  const cxxLib = join(pathOf(parts.cxx), 'lib');
  const own = platform.layout({ target, root, zig, zigLib, sysroot, cxxStep: parts.cxx, cxxLib });
  const cxxHeaders = [join(root, CXX_CONFIG), join(zigLib, 'libcxx', 'include'), join(zigLib, 'libcxxabi', 'include')];
  const flags = [
    ...machineFlags(platform.machine(target), target),
    `-resource-dir=${zigLib}`,
    // As GCC does, say nothing of a flag that this run has no use for, such as `-L` beside `-c`.
    '-Qunused-arguments',
    '-stdlib=libc++',
    ...cxxHeaders.map((folder) => `-stdlib++-isystem${folder}`),
    `-B${join(root, 'bin')}`,
    `--ld-path=${join(root, 'bin', process.platform === 'win32' ? 'ld.cmd' : 'ld')}`,
    ...own.flags,
    ...compileFlags,
  ];
  const clang = [zig, 'clang', '--no-default-config', `--config=${join(root, CONFIG)}`];
  const common: Launcher[] = [
    { name: 'cc', command: clang },
    { name: 'c++', command: [...clang, '--driver-mode=g++'] },
    { name: 'cpp', command: [...clang, '--driver-mode=cpp'] },
    { name: 'ar', command: [zig, 'ar'] },
    { name: 'ranlib', command: [zig, 'ranlib'] },
  ];
  return {
    launchers: [...new Map([...common, ...own.launchers].map((launcher) => [launcher.name, launcher])).values()],
    files: {
      [CONFIG]: flags.map((flag) => `"${flag.replace(/["\\]/g, '\\$&')}"\n`).join(''),
      [`${CXX_CONFIG}/__config`]: cxxConfigHeader(platform.cxx.settings),
      ...own.files,
    },
    toolArguments: own.toolArguments,
    links: own.links,
    sysroot,
    runtimeLibraries: own.runtimeLibraries,
  };
}
