import { shellQuote } from '../../base/text/shell.ts';
import { RELEASE } from '../../model/profile.ts';
import { isStatic, type Target } from '../../model/target/target.ts';
import { type Environment, emulatorPath, environmentId, onWindows, programPath, programPaths } from '../environment.ts';

export const MESON_AR = 'etc/meson/ar';

const PROGRAMS = {
  c: 'cc',
  cpp: 'c++',
  ranlib: 'ranlib',
  strip: 'strip',
  nm: 'nm',
  objcopy: 'objcopy',
  objdump: 'objdump',
  readelf: 'readelf',
  size: 'size',
  strings: 'strings',
  as: 'as',
  ld: 'ld',
  cc: 'cc',
  gcc: 'cc',
  windres: 'windres',
  dlltool: 'dlltool',
  cmake: 'cmake',
  'pkg-config': 'pkg-config',
  // Its name before Meson 1.3.
  pkgconfig: 'pkg-config',
};

/** Meson lists none for WASI, which like bare metal has no kernel of its own. */
const KERNELS = { linux: 'linux', freebsd: 'freebsd', windows: 'nt', macos: 'xnu', wasi: 'none', none: 'none' };

const ADVICE = 'tspkg: if Meson stops here, the libraries have changed: run meson setup --wipe BUILD-FOLDER';

export function mesonIni(environment: Environment): string {
  const { root, target } = environment;
  const emulator = emulatorPath(environment);
  const ar = onWindows(environment) ? [programPath(environment, 'ar')] : [`${root}/${MESON_AR}`, ADVICE];
  const binaries = [...programPaths(environment, PROGRAMS), ...(emulator ? [['exe_wrapper', emulator] as const] : [])];
  // Editors read these flags in compile_commands.json.
  const command = (role: string, path: string) =>
    ['c', 'cpp'].includes(role) ? `[${[path, ...environment.clangFlags].map(mesonText).join(', ')}]` : mesonText(path);
  return `# Meson's cross file for ${target.name}.
[binaries]
${binaries.map(([role, path]) => `${role} = ${command(role, path)}`).join('\n')}
ar = [${ar.map(mesonText).join(', ')}]

[host_machine]
system = '${target.os === 'macos' ? 'darwin' : target.os}'
kernel = '${KERNELS[target.os]}'
subsystem = '${target.os}'
cpu_family = '${target.family}'
cpu = '${cpuName(target)}'
endian = '${target.endian}'

[properties]
needs_exe_wrapper = true
# The check runs a program, and to build must not need an emulator.
skip_sanity_check = true
pkg_config_libdir = [${mesonText(`${root}/lib/pkgconfig`)}]
cmake_toolchain_file = ${mesonText(`${root}/toolchain.cmake`)}

[built-in options]
${isStatic(target) ? "default_library = 'static'\n" : ''}${environment.profile.name === RELEASE.name ? '' : "buildtype = 'plain'\n"}# It hides the caller's PKG_CONFIG_PATH, and Meson looks for a dependency anew when it changes.
pkg_config_path = [${mesonText(`${root}/lib/pkgconfig`)}]
`;
}

/**
 * A build folder keeps its first compiler, and with it the first libraries, whatever the cross file says later. The
 * archiver is the one program that Meson probes each time it configures, so it is the one that can refuse. Meson
 * then prints the archiver's arguments and not its output, which is why the advice is an argument.
 */
export function mesonAr(environment: Environment): string {
  return `#!/bin/sh
shift
if [ "$1" = --version ] && [ -d meson-private ] && grep -qs '/envs/[0-9a-f]*/bin/c[c+]' build.ninja; then
  grep -q '/${environmentId(environment)}/bin/c[c+]' build.ninja || exit 2
fi
exec ${shellQuote(programPath(environment, 'ar'))} "$@"
`;
}

/** As `uname -m` says it. */
export function cpuName({ family, triple }: Target): string {
  const [arch = family] = triple.split('-');
  return { ppc: 'ppc', ppc64: 'ppc64le', mips: 'mips' }[family as string] ?? arch;
}

/** Machine files take a backslash literally, so a quote needs the triple form. */
function mesonText(text: string): string {
  return text.includes("'") ? `'''${text}'''` : `'${text}'`;
}
