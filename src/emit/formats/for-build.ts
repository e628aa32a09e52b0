import { shellQuote } from '../../base/text/shell.ts';
import { type Environment, isPlainPath, onWindows, programPath } from '../environment.ts';

/** On PATH these are the target's, so what a build compiles for its own use needs a way back to the host's. */
const PROGRAMS = { CC: 'cc', CXX: 'c++', PKG_CONFIG: 'pkg-config' };

/** Launchers of the host's own programs, with a PATH on which its compiler finds its linker and not the target's. */
export function forBuildLaunchers({ root }: Environment): Record<string, string> {
  const leave = `PATH=\${PATH##*${shellQuote(`${root}/bin:`)}}\nunset PKG_CONFIG_LIBDIR`;
  const launcher = (name: string) => [`bin/${name}-for-build`, `#!/bin/sh\n${leave}\nexec ${name} "$@"\n`];
  return Object.fromEntries(Object.values(PROGRAMS).map(launcher));
}

/** Autoconf and Meson read the first form, and Rust's crates the second. */
export function forBuildVariables(environment: Environment): Record<string, string> {
  if (onWindows(environment)) return {};
  const entries = Object.entries(PROGRAMS).flatMap(([variable, name]) =>
    [`${variable}_FOR_BUILD`, `HOST_${variable}`].map((each) => [each, forBuild(environment, name)]),
  );
  return Object.fromEntries(entries);
}

export function forBuild(environment: Environment, name: string): string {
  return isPlainPath(environment.root) ? programPath(environment, `${name}-for-build`) : `${name}-for-build`;
}
