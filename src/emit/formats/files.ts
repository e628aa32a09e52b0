import { EMULATOR_FOLDER, ENVIRONMENT_FILE, type Environment, onWindows } from '../environment.ts';
import { CMAKE_WASI, toolchainCmake } from './cmake.ts';
import { envSh } from './env-sh.ts';
import { forBuildLaunchers } from './for-build.ts';
import { tspkgMk } from './make.ts';
import { makeRebuild, REBUILD_FILE } from './make-rebuild.ts';
import { MESON_AR, mesonAr, mesonIni } from './meson.ts';
import { tspkgProps } from './msbuild.ts';
import { tspkgTargets } from './msbuild-targets.ts';

/** The files that build systems read, by their path in the environment. */
export function formatFiles(environment: Environment): Record<string, string> {
  return {
    [ENVIRONMENT_FILE]: `${JSON.stringify(environment, null, 2)}\n`,
    'tspkg.mk': tspkgMk(environment),
    'meson.ini': mesonIni(environment),
    'toolchain.cmake': toolchainCmake(environment),
    'tspkg.props': tspkgProps(environment),
    'tspkg.targets': tspkgTargets(environment),
    ...(environment.emulated && { [`${EMULATOR_FOLDER}/README`]: '`tspkg run --emulate` mounts its files here.\n' }),
    ...(environment.target.os === 'wasi' && CMAKE_WASI),
    ...(!onWindows(environment) && {
      'env.sh': envSh(environment),
      [REBUILD_FILE]: makeRebuild(environment),
      [MESON_AR]: mesonAr(environment),
      ...forBuildLaunchers(environment),
    }),
  };
}
