import { shellQuote } from '../../text/shell.ts';
import { ENVIRONMENT_FILE, type Environment, onWindows } from '../environment.ts';
import { CMAKE_WASI, toolchainCmake } from './cmake.ts';
import { envSh } from './env-sh.ts';
import { tspkgMk } from './make.ts';
import { makeRebuild, REBUILD_FILE } from './make-rebuild.ts';
import { MESON_AR, mesonAr, mesonIni } from './meson.ts';

/** The files that build systems read, by their path in the environment. */
export function formatFiles(environment: Environment): Record<string, string> {
  return {
    [ENVIRONMENT_FILE]: `${JSON.stringify(environment, null, 2)}\n`,
    'tspkg.mk': tspkgMk(environment),
    'meson.ini': mesonIni(environment),
    'toolchain.cmake': toolchainCmake(environment),
    ...(environment.target.os === 'wasi' && CMAKE_WASI),
    ...(!onWindows(environment) && {
      'env.sh': envSh(environment),
      [REBUILD_FILE]: makeRebuild(environment),
      [MESON_AR]: mesonAr(environment),
      'bin/cc-for-build': hostCompiler(environment, 'cc'),
      'bin/c++-for-build': hostCompiler(environment, 'c++'),
    }),
  };
}

/** The host's own compiler, on a PATH where it finds the host's linker and not the target's. */
function hostCompiler({ root }: Environment, name: string): string {
  return `#!/bin/sh\nPATH=\${PATH##*${shellQuote(`${root}/bin:`)}}\nexec ${name} "$@"\n`;
}
