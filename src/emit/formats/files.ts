import { EMULATOR_FOLDER, ENVIRONMENT_FILE, type Environment, onWindows } from '../environment.ts';
import { cargoFiles } from './cargo-linker.ts';
import { CMAKE_WASI, toolchainCmake } from './cmake.ts';
import { CMAKE_ENTER, cmakeEnter } from './cmake-sub-builds.ts';
import { editorFiles } from './editor.ts';
import { envSh } from './env-sh.ts';
import { tspkgMk } from './make.ts';
import { MESON_AR, mesonAr, mesonIni } from './meson.ts';
import { tspkgProps } from './msbuild.ts';
import { tspkgTargets } from './msbuild-targets.ts';
import { SCONS_SITE, sconsSiteInit } from './scons.ts';
import { MSVC_HEADERS } from './visual-studio.ts';

/** The files that build systems read, by their path in the environment. */
export function formatFiles(environment: Environment): Record<string, string> {
  return {
    [ENVIRONMENT_FILE]: `${JSON.stringify(environment, null, 2)}\n`,
    'tspkg.mk': tspkgMk(environment),
    'meson.ini': mesonIni(environment),
    'toolchain.cmake': toolchainCmake(environment),
    ...editorFiles(environment),
    [`${SCONS_SITE}/site_init.py`]: sconsSiteInit(environment),
    'tspkg.props': tspkgProps(environment),
    'tspkg.targets': tspkgTargets(environment),
    ...(environment.emulated && { [`${EMULATOR_FOLDER}/README`]: '`tspkg run --emulate` mounts its files here.\n' }),
    ...(environment.target.os === 'windows' && MSVC_HEADERS),
    ...(environment.target.os === 'wasi' && CMAKE_WASI),
    ...(!onWindows(environment) && {
      'env.sh': envSh(environment),
      [CMAKE_ENTER]: cmakeEnter(environment),
      [MESON_AR]: mesonAr(environment),
      ...cargoFiles(environment),
    }),
  };
}
