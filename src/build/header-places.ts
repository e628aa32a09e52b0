import { join, posix } from 'node:path';
import { TspkgError } from '../base/errors.ts';
import { failureOf, noteFailure } from '../step/failure.ts';
import { filesUnder } from './find-files.ts';
import type { Folders } from './job.ts';
import { NOT_A_LIBRARY } from './libraries/names.ts';

/** Such folders hold imitations of the headers that some other system lacks. */
const FOR_OTHER_SYSTEMS = /win|msvc|compat|port|missing|replace|dos|os2|vms|bsd|mac|darwin|solaris|android|stub/i;

/** Adds to a build's failure where the headers are that the compiler did not find, if there is just one such place. */
export function withHeaderPlaces(error: unknown, { deps, source }: Folders): unknown {
  const { output = '' } = failureOf(error);
  const sought = [...output.matchAll(/fatal error: (?:'([\w./+-]+)' file not found|([\w./+-]+): No such file)/g)];
  if (!(error instanceof TspkgError) || sought.length === 0) return error;
  const ofLibraries = [...filesUnder(join(deps, 'include')).keys()].map((path) => `{deps}/include/${path}`);
  const own = [...filesUnder(source).keys()]
    .filter((path) => !NOT_A_LIBRARY.test(path) && !FOR_OTHER_SYSTEMS.test(posix.dirname(path)))
    .map((path) => `{source}/${path}`);
  const lines = [...new Set(sought.map(([, clang, gcc]) => clang ?? gcc ?? ''))].flatMap((header) => {
    const [found, ...others] =
      [ofLibraries, own]
        .map((paths) => paths.filter((path) => path.endsWith(`/${header}`)))
        .find(({ length }) => length > 0) ?? [];
    return found && others.length === 0 ? `${header} is in ${found.slice(0, -header.length - 1)}` : [];
  });
  if (lines.length === 0) return error;
  const { code, message, details, hint } = error;
  const told = new TspkgError(code, message, { details: [...details, ...lines.slice(0, 4)], hint });
  return noteFailure(told, { output: `${output}\n${lines.join('\n')}\n` });
}
