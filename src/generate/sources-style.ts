import { posix } from 'node:path';
import { NOT_A_LIBRARY } from '../build/libraries/names.ts';
import type { BuildSpec } from '../model/recipe/build-schema.ts';

/** The paths that may be a part of the library. */
export function ownFiles(files: readonly string[]): string[] {
  return files.filter(
    (path) =>
      !NOT_A_LIBRARY.test(path) && !/(^|\/)(\.|(tests?|examples?|demo|bench)[._-]|main\.c)|[_-]tests?\.c/.test(path),
  );
}

export function sourceFiles(files: readonly string[]): string[] {
  return ownFiles(files).filter((path) => /\.(c|cc|cpp|cxx)$/.test(path));
}

/** The headers that users would include, by the names that they would use. */
export function publicHeaders(files: readonly string[]): string[] {
  const all = ownFiles(files).filter((path) => /\.h(h|pp)?$/.test(path));
  const inFolder = all.filter((path) => path.startsWith('include/'));
  return inFolder.length > 0 ? inFolder : all;
}

export function installedName(header: string): string {
  return header.startsWith('include/') ? header.slice('include/'.length) : posix.basename(header);
}

/** The build of a source that has no build system. */
export function sourcesBuild(library: string, files: readonly string[]): BuildSpec {
  const [sources, headers] = [sourceFiles(files), publicHeaders(files)];
  const inFolder = headers.some((path) => path.startsWith('include/'));
  return {
    ...(sources.length > 0 ? { library, sources, libraries: [library] } : { libraries: [] }),
    cflags: inFolder ? ['-Iinclude'] : [],
    headers: headers.map(installedName),
  };
}
