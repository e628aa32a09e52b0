import { shellQuote } from '../../base/text/shell.ts';

/** The folder of an environment that holds tspkg's own compiler for the host. */
export const HOST_FOLDER = 'host';

/** Shell that sets `$_tspkg_path` to PATH without any environment's `bin/`. */
export const HOST_PATH = `_tspkg_path= _tspkg_rest=$PATH:
while [ -n "$_tspkg_rest" ]; do
  _tspkg_folder=\${_tspkg_rest%%:*} _tspkg_rest=\${_tspkg_rest#*:}
  [ -e "$_tspkg_folder/../environment.json" ] || _tspkg_path=\${_tspkg_path:+$_tspkg_path:}$_tspkg_folder
done`;

/** Shell that sets `$_tspkg_program` to the host's program of this name, or to nothing. */
export function findOnHost(name: string): string {
  return `${HOST_PATH}\n_tspkg_program=$(PATH=$_tspkg_path; command -v ${name})`;
}

/** The same for a launcher that is of no use without the program. */
export function needOnHost(name: string): string {
  return `${findOnHost(name)} || { echo 'tspkg: ${name} is not installed on this host' >&2; exit 127; }`;
}

const C = ['cc', 'gcc', 'clang'];
const CXX = ['c++', 'g++', 'clang++'];

/** The programs that have a launcher `NAME-for-build`. */
export const FOR_BUILD = [...C, ...CXX, 'cpp', 'as', 'ld', 'ar', 'ranlib', 'pkg-config'];

/** tspkg's own compiler for the host: the names of its programs, and shell that brings what they need. */
export interface OwnCompiler {
  readonly commands: readonly string[];
  readonly bring: readonly string[];
}

/**
 * Launchers of the host's own programs, with a PATH on which its compiler finds its linker and not the target's. Where
 * the host lacks one they take another of its kind, and then tspkg's.
 */
export function forBuildLaunchers(root: string, own: OwnCompiler): Record<string, string> {
  const launcher = (name: string) => {
    const kind = [C, CXX].find((names) => names.includes(name)) ?? [name];
    const [ours = name] = kind;
    const lines = [
      '#!/bin/sh',
      HOST_PATH,
      'PATH=$_tspkg_path',
      'unset PKG_CONFIG_LIBDIR',
      ...[...new Set([name, ...kind])].map((each) => `command -v ${each} >/dev/null && exec ${each} "$@"`),
      ...(own.commands.includes(ours)
        ? [...own.bring, `exec ${shellQuote(`${root}/${HOST_FOLDER}/bin/${ours}`)} "$@"`]
        : [`echo 'tspkg: ${name} is not installed on this host' >&2`, 'exit 127']),
    ];
    return [`bin/${name}-for-build`, `${lines.join('\n')}\n`];
  };
  return Object.fromEntries(FOR_BUILD.map(launcher));
}

/**
 * For the target's `as` and `ld`. A host's GCC that a build names by its path seeks these on PATH, and sets this
 * variable. The target's GCC has its own, and never comes here.
 */
export function yieldToHostGcc(name: string): string {
  return `if [ -n "$COLLECT_GCC" ]; then\n${HOST_PATH}\nPATH=$_tspkg_path\nexec ${name} "$@"\nfi`;
}
