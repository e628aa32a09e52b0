import { shellQuote } from '../../base/text/shell.ts';
import { OLDEST_CMAKE } from '../formats/cmake.ts';

/**
 * Shell for the start of CMake's launcher, for a caller that has dropped the environment's variables. With our PATH
 * alone, CMake would take the target's compiler and the host's libraries.
 */
export function beforeCmake(root: string): string {
  const { name, text } = OLDEST_CMAKE;
  return `export ${name}="\${${name}:-${text}}"
if [ -z "$CC$CMAKE_TOOLCHAIN_FILE" ] && [ "$(command -v cc)" -ef ${shellQuote(`${root}/bin/cc`)} ]; then
  case $* in *CMAKE_C_COMPILER*) ;; *) export CMAKE_TOOLCHAIN_FILE=${shellQuote(`${root}/toolchain.cmake`)} ;; esac
fi`;
}
