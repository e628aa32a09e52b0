import { readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { TspkgError } from '../base/errors.ts';
import { failureOf, noteFailure } from '../step/failure.ts';
import { filesUnder } from './find-files.ts';
import type { Folders } from './job.ts';
import { NOT_A_LIBRARY } from './libraries/names.ts';

/** Such folders hold imitations of the headers that some other system lacks. */
const FOR_OTHER_SYSTEMS = /win|msvc|compat|port|missing|replace|dos|os2|vms|bsd|mac|darwin|solaris|android|stub/i;

const UNDECLARED =
  /error: (?:call to undeclared (?:library )?function|use of undeclared identifier|unknown type name|.*incomplete (?:definition of )?type) '(?:const )?((?:struct )?\w{3,})'/g;

/** Adds to a build's failure where the headers and the names are that the compiler did not find. */
export function withHeaderPlaces(error: unknown, folders: Folders): unknown {
  const { output = '' } = failureOf(error);
  if (!(error instanceof TspkgError)) return error;
  const lines = [...foldersOfHeaders(output, folders), ...headersOfNames(output, folders)];
  if (lines.length === 0) return error;
  const { code, message, details, hint } = error;
  const told = new TspkgError(code, message, { details: [...details, ...lines.slice(0, 4)], hint });
  return noteFailure(told, { output: `${output}\n${lines.join('\n')}\n` });
}

/** glibc's headers include many others in passing, and code comes to count on that. */
function headersOfNames(output: string, { deps }: Folders): string[] {
  const names = new Set([...output.matchAll(UNDECLARED)].map(([, name = '']) => name));
  if (names.size === 0) return [];
  const headers = [...filesUnder(join(deps, 'usr/include'))]
    .filter(([path]) => /^((sys|net|netinet|arpa)\/)?\w+\.h$/.test(path))
    .map(([path, file]) => ({ path, text: readFileSync(file, 'latin1') }));
  return [...names].slice(0, 40).flatMap((name) => {
    const declaration = new RegExp(
      `^(#define +${name}\\b|${name} *\\{|\\w[\\w *]*[ *]${name} *\\(.*\\);|typedef .*[ *]${name};)`,
      'm',
    );
    const [found, ...others] = headers.filter(({ text }) => declaration.test(text));
    return found && others.length < 2 ? `${name} is declared in <${found.path}>` : [];
  });
}

/** Only where there is just one such place. */
function foldersOfHeaders(output: string, { deps, source }: Folders): string[] {
  const sought = [...output.matchAll(/fatal error: (?:'([\w./+-]+)' file not found|([\w./+-]+): No such file)/g)];
  if (sought.length === 0) return [];
  const ofLibraries = [...filesUnder(join(deps, 'include')).keys()].map((path) => `{deps}/include/${path}`);
  const own = [...filesUnder(source).keys()]
    .filter((path) => !NOT_A_LIBRARY.test(path) && !FOR_OTHER_SYSTEMS.test(posix.dirname(path)))
    .map((path) => `{source}/${path}`);
  return [...new Set(sought.map(([, clang, gcc]) => clang ?? gcc ?? ''))].flatMap((header) => {
    const [found, ...others] =
      [ofLibraries, own]
        .map((paths) => paths.filter((path) => path.endsWith(`/${header}`)))
        .find(({ length }) => length > 0) ?? [];
    return found && others.length === 0 ? `${header} is in ${found.slice(0, -header.length - 1)}` : [];
  });
}
