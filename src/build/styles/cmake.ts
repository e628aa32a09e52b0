import { join } from 'node:path';
import { forwardSlashes } from '../../emit/environment.ts';
import { type Build, PREFIX } from '../job.ts';
import { cmakeLibraries } from '../libraries/cmake.ts';
import { undoWindowsHabits } from '../on-windows.ts';

/** Where CMake would find the host's programs, whatever PATH says. */
const HOST_PROGRAM_FOLDERS = ['', '/usr', '/usr/local', '/usr/pkg', '/opt', '/opt/local', '/opt/homebrew'].flatMap(
  (prefix) => [`${prefix}/bin`, `${prefix}/sbin`],
);

const SETTINGS = {
  CMAKE_BUILD_TYPE: 'Release',
  // The optimisation level comes from CFLAGS, as in the other styles.
  CMAKE_C_FLAGS_RELEASE: '-DNDEBUG',
  CMAKE_CXX_FLAGS_RELEASE: '-DNDEBUG',
  CMAKE_INSTALL_PREFIX: PREFIX,
  'CMAKE_INSTALL_LIBDIR:PATH': 'lib',
  'CMAKE_INSTALL_SYSCONFDIR:PATH': '/etc',
  BUILD_SHARED_LIBS: 'OFF',
  BUILD_TESTING: 'OFF',
  CMAKE_POLICY_VERSION_MINIMUM: '3.5',
  CMAKE_IGNORE_PATH: HOST_PROGRAM_FOLDERS.join(';'),
  CMAKE_FIND_USE_PACKAGE_REGISTRY: 'OFF',
  CMAKE_EXPORT_NO_PACKAGE_REGISTRY: 'ON',
  FETCHCONTENT_FULLY_DISCONNECTED: 'ON',
};

export async function buildCmake(job: Build): Promise<void> {
  const { spec, folders, run, note } = job;
  const { build, project, deps, destdir } = folders;
  const all = {
    ...SETTINGS,
    ...(spec.emulate && { CMAKE_CROSSCOMPILING: 'OFF' }),
  };
  const settings = Object.entries(all).map(([name, value]) => `-D${name}=${value}`);
  note('configure');
  const places = ['-S', project, '-B', build, '--toolchain', join(deps, 'toolchain.cmake')];
  await run(['cmake', ...places.map(forwardSlashes), '-G', 'Ninja', ...settings, ...(spec.args ?? [])]);
  note('compile');
  if (spec.libraries) return cmakeLibraries(job, spec.libraries);
  await run(['ninja', '-C', build, ...(spec.goals ?? [])], { parallel: true });
  note('install');
  const components = spec['install-goals']?.map((name) => ['--component', name]) ?? [[]];
  for (const folder of spec['build-dirs'] ?? ['.']) {
    for (const component of components) {
      await run(['cmake', '--install', join(build, folder), ...component], { env: { DESTDIR: destdir } });
    }
  }
  undoWindowsHabits(folders);
}
