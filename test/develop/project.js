import { folderWith } from '../support/folders.js';
import { tspkg, tspkgOk } from '../support/run.js';

const recipe = (name, build, more = '') => `summary = "Answers"
license = "${name === 'upper' ? 'LGPL-2.1-or-later' : 'MIT'}"
${more}
[build]
${build}
[[versions]]
version = "2.1.0"
origins = [{ folder = "source" }]
`;

/** `upper` needs `lower`, which hides its symbols as a static build may, and overruns its buffer when asked to. */
const LIBRARIES = {
  'recipes/lower/recipe.toml': recipe('lower', 'style = "cmake"'),
  'recipes/lower/source/CMakeLists.txt': `cmake_minimum_required(VERSION 3.15)
project(lower C)
set(CMAKE_C_VISIBILITY_PRESET hidden)
add_library(lower lower.c)
install(TARGETS lower EXPORT lower)
install(EXPORT lower FILE lowerConfig.cmake DESTINATION lib/cmake/lower)
install(FILES lower.h TYPE INCLUDE)
`,
  'recipes/lower/source/lower.h': 'int lower(int at);\nint calls(void);\n',
  'recipes/lower/source/lower.c': `#include <stdlib.h>
static int count;
int calls(void) { return count; }
int lower(int at) {
  volatile char *bytes = calloc(4, 1);
  const int found = bytes[at];
  free((void *)bytes);
  return count++, found + 40;
}
`,
  'recipes/lower/source/LICENSE': 'Lower terms.\n',
  'recipes/upper/recipe.toml': recipe(
    'upper',
    'style = "sources"\nsources = ["upper.c"]\ninstall.include = ["upper.h"]',
    'dependencies.lower = "*"',
  ),
  'recipes/upper/source/upper.h': 'int upper(int at);\n',
  'recipes/upper/source/upper.c': '#include <lower.h>\nint upper(int at) { return lower(at) + 2; }\n',
  'recipes/upper/source/LICENSE': 'Upper terms.\n',
  'app.c': `#include <lower.h>
#include <stdio.h>
#include <upper.h>
int main(int count, char **words) {
  const int answer = upper(count > 1 ? 4 : 0);
  printf("%d %d", answer, calls());
}
`,
};

/** A project that has the recipes of two libraries. `rest` follows the manifest's first lines. */
export function developProject(target, rest = '', files = {}) {
  const manifest = `targets = ["${target}"]\nrecipes = "recipes"\n${rest}\n`;
  const cwd = folderWith({ ...LIBRARIES, ...files, 'tspkg.toml': manifest });
  return {
    cwd,
    ok: (args, options) => tspkgOk(args, { cwd, ...options }),
    try: (args, options) => tspkg(args, { cwd, ...options }),
    /** Runs shell in the environment. */
    sh: (script, ...options) => tspkgOk(['run', ...options, '--', 'sh', '-ec', script], { cwd }),
  };
}

export const BUILD_APP = '$CC $CFLAGS app.c $LDFLAGS $LDLIBS -o app';
export const [ARM, MUSL, GLIBC, WINDOWS] = [
  'armv7l-linux-musleabi',
  'x86_64-linux-musl',
  'x86_64-linux-gnu',
  'x86_64-windows-gnu',
];
