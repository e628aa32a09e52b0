import type { Addition } from '../addition.ts';
import { type Environment, isPlainPath, onWindows, programPath } from '../environment.ts';

/** On PATH these are the target's, so what a build compiles for its own use needs a way back to the host's. */
const PROGRAMS = { CC: 'cc', CXX: 'c++', AR: 'ar', PKG_CONFIG: 'pkg-config' };

/** Autoconf and Meson read the first form, and Rust's crates the second. */
const STANDARD_NAMES = Object.entries(PROGRAMS).flatMap(([variable, name]) =>
  [`${variable}_FOR_BUILD`, `HOST_${variable}`].map((each) => [each, name] as const),
);

/** What Kbuild and hand-written builds read. */
const OTHER_NAMES = Object.entries({ HOSTCC: 'cc', HOSTCXX: 'c++', BUILD_CC: 'cc', BUILD_CXX: 'c++', CC_BUILD: 'cc' });

/** Each variable that names a program of the host's, with that program. */
export const FOR_BUILD_NAMES = [...STANDARD_NAMES, ...OTHER_NAMES];

export function forBuildVariables(environment: Environment): Record<string, string> {
  if (onWindows(environment)) return {};
  return Object.fromEntries(STANDARD_NAMES.map(([variable, name]) => [variable, forBuild(environment, name)]));
}

export function forBuildDefaults(environment: Environment): Addition[] {
  if (onWindows(environment)) return [];
  return OTHER_NAMES.map(([name, program]) => ({ name, text: forBuild(environment, program), fallback: true }));
}

export function forBuild(environment: Environment, name: string): string {
  return isPlainPath(environment.root) ? programPath(environment, `${name}-for-build`) : `${name}-for-build`;
}
