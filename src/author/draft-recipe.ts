import { posix } from 'node:path';

export interface Draft {
  readonly name: string;
  readonly version: string;
  readonly origin: Readonly<Record<string, string | number>>;
  /** The paths in the source. */
  readonly files: readonly string[];
}

/** The first that a source has wins: a library's own configure script is the best tried of its build systems. */
const MARKS = [
  ['autotools', 'configure', /^configure\.(ac|in)$/],
  ['cmake', 'CMakeLists.txt'],
  ['meson', 'meson.build'],
  ['make', 'Makefile'],
  ['make', 'GNUmakefile'],
  ['make', 'makefile'],
] as const;

const NOT_THE_LIBRARY = /(^|\/)(\.|tests?\b|examples?\b|docs?\b|bench|main\.c)/;

/** The files of a new recipe, as far as the names in its source tell. */
export function draftRecipe({ name, version, origin, files }: Draft): Record<string, string> {
  const own = files.filter((path) => !NOT_THE_LIBRARY.test(path));
  const headers = publicHeaders(own);
  const [header] = headers.toSorted((a, b) => Number(b.includes(bare(name))) - Number(a.includes(bare(name))));
  const recipe = `summary = ${text(name)}
# An SPDX expression, such as "MIT".
license = "NOASSERTION"

[build]
${buildLines(name, files, own, headers).join('\n')}

[[versions]]
version = ${text(version)}
origins = [{ ${Object.entries(origin)
    .map(([key, value]) => `${key} = ${text(value)}`)
    .join(', ')} }]
`;
  const test = `/* Call the library, check its answer, and return 0 where it is right. */
#include <stdio.h>
${header ? `#include <${installedName(header)}>\n` : ''}
int main(void) {
  puts("test.c does not call the library yet");
  return 1;
}
`;
  return { 'recipe.toml': recipe, 'test.c': test };
}

function buildLines(
  name: string,
  files: readonly string[],
  own: readonly string[],
  headers: readonly string[],
): string[] {
  const mark = MARKS.find(
    ([, file, beside]) => files.includes(file) && (!beside || files.some((path) => beside.test(path))),
  );
  const sources = own.filter((path) => /\.(c|cc|cpp|cxx)$/.test(path));
  const cxx = sources.length > 0 && sources.every((path) => !path.endsWith('.c')) ? ['cxx = true'] : [];
  if (mark?.[0] === 'make' && files.includes('configure'))
    return ['style = "make"', 'configure = ["sh", "./configure", "--prefix={prefix}"]', ...cxx];
  if (mark) return [`style = "${mark[0]}"`, ...cxx];
  if (own.some((path) => /^lib\/[^/]+\.a$/.test(path))) return ['style = "prebuilt"'];
  const inFolder = headers.some((path) => path.startsWith('include/'));
  return [
    'style = "sources"',
    `library = ${text(bare(name))}`,
    `sources = ${list(sources)}`,
    ...(inFolder ? ['cflags = ["-Iinclude"]'] : []),
    `install = { include = ${list(inFolder ? ['include/*'] : headers)} }`,
    ...cxx,
  ];
}

function publicHeaders(files: readonly string[]): string[] {
  const all = files.filter((path) => /\.h(pp)?$/.test(path));
  const inFolder = all.filter((path) => path.startsWith('include/'));
  return inFolder.length > 0 ? inFolder : all;
}

function installedName(header: string): string {
  return header.startsWith('include/') ? header.slice('include/'.length) : posix.basename(header);
}

function bare(name: string): string {
  return name.replace(/^lib(?=\w)/, '');
}

function list(words: readonly string[]): string {
  return `[${words.map(text).join(', ')}]`;
}

/** JSON's strings and numbers are TOML's too. */
function text(value: string | number): string {
  return JSON.stringify(value);
}
