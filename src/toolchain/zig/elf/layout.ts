import { join } from 'node:path';
import { runtimeText } from '../../../base/runtime-files.ts';
import { ELF_LD, elfLdSettings, HARDENED_LINK, toolchainScript } from '../../common/scripts.ts';
import type { Paths, PlatformLayout } from '../platform.ts';
import type { WorkFolder } from '../work-folder.ts';
import { CXX_ALIASES, cxxHeaders } from './cxx.ts';
import { archNames } from './machines.ts';

const LD_SCRIPT = 'etc/ld.sh';
const CTORS_SCRIPT = 'etc/ctors.ld';
const UNMARKED = 'etc/no-bti.o';

/**
 * GNU ld's defaults, where lld's would lose something: --gc-sections keeps a section whose bounds the program asks for,
 * and a version script may name a symbol that this build lacks.
 */
const LIKE_GNU_LD = ['-z', 'nostart-stop-gc', '--undefined-version'];

/** What a C library adds to the layout. */
interface LinuxLibc extends Pick<PlatformLayout, 'files' | 'links'> {
  readonly cc?: readonly string[];
  readonly ld?: readonly string[];
  readonly loader?: string;
  /** The compiler does not ask for a PIE by itself, so a hardened link does. */
  readonly addsPie?: boolean;
  /** Makes an object that takes the mark for branch protection from a link whose code handles exceptions. */
  readonly unmarked?: () => Uint8Array;
}

/**
 * The environment itself is clang's sysroot, with the C library as its `usr`. So the search order is a native
 * compiler's (the caller's folders, the libraries', the C library's), and nothing outside is ever searched.
 */
export function linuxLayout(
  paths: Paths,
  { cc = [], ld = [], loader, addsPie, unmarked, files, links }: LinuxLibc,
): PlatformLayout {
  const { target, root, zig, sysroot, cxxStep, cxxLib, hardened } = paths;
  const lld = [zig, 'ld.lld', ...LIKE_GNU_LD, ...ld];
  const folders = [join(root, 'lib'), join(root, 'usr', 'lib'), cxxLib];
  const settings = elfLdSettings({ target, linker: lld, ar: [zig, 'ar'], folders, ownLibc: true, loader, hardened });
  const unmarking = unmarked ? [join(root, UNMARKED)] : [];
  const forLld = { is_lld: '1', cxx_lists: join(cxxLib, 'libc++'), ctors_script: join(root, CTORS_SCRIPT), unmarking };
  // A Windows host need not have a shell, so nothing looks at the inputs there.
  const direct = [...lld, ...(hardened ? HARDENED_LINK : []), ...unmarking];
  const command = process.platform === 'win32' ? direct : ['/bin/sh', join(root, LD_SCRIPT)];
  const when = ['c++', ...CXX_ALIASES].flatMap((name) => [`-l${name}`, `-l:lib${name}.a`]);
  return {
    flags: [`--sysroot=${root}`, '-fuse-ld=lld', '-rtlib=libgcc', '-unwindlib=libgcc', `-L${cxxLib}`, ...cc],
    launchers: [{ name: 'ld', command, needs: [cxxStep], when }],
    files: {
      [LD_SCRIPT]: toolchainScript(['lld.sh', ...ELF_LD], { ...settings, ...forLld, adds_pie: addsPie ? '1' : '' }),
      [CTORS_SCRIPT]: runtimeText('toolchain/ctors.ld'),
      ...files,
    },
    derivedFiles: unmarked && { [UNMARKED]: unmarked },
    cxxHeaders: cxxHeaders(target),
    links: { usr: sysroot, ...links },
    runtimeLibraries: ['libgcc.a', 'libgcc_eh.a'].map((name) => join(sysroot, 'lib', name)),
  };
}

export function installKernelHeaders(work: WorkFolder): void {
  for (const arch of ['any', archNames(work.target).headers]) {
    work.copyFolder(`zig/libc/include/${arch}-linux-any`, 'out/include');
  }
}
