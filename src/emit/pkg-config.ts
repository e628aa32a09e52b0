import { type Environment, isPlainPath, onWindows } from './environment.ts';
import { includeFolders } from './flags.ts';

/** The variables with which pkg-config sees the environment and nothing else. An empty one is to be unset. */
export function pkgConfigVariables(
  environment: Pick<Environment, 'root' | 'host' | 'modules'>,
): Record<string, string> {
  const { root } = environment;
  const list = (folders: readonly string[]) => folders.join(onWindows(environment) ? ';' : ':');
  // `$(pkg-config --cflags x)` cannot carry a path with spaces. The compiler searches these folders by itself, and
  // pkg-config leaves out what it is told are the system's.
  const unsaid = !isPlainPath(root);
  return {
    PKG_CONFIG_LIBDIR: `${root}/lib/pkgconfig`,
    PKG_CONFIG_PATH: '',
    PKG_CONFIG_SYSROOT_DIR: '',
    PKG_CONFIG_SYSTEM_INCLUDE_PATH: unsaid ? list(includeFolders(environment)) : '',
    PKG_CONFIG_SYSTEM_LIBRARY_PATH: unsaid ? `${root}/lib` : '',
  };
}
