import { expect, test } from 'vitest';
import { needTools } from '../support/tools.js';
import { ARM, acrossChanges, chainProject, example, FOLLOWED, spacedStore, WINDOWS } from './projects.js';

const toolchain = (target = ARM) => `--toolchain .tspkg/${target}/toolchain.cmake`;

const cmakeLists = (...lines) => ({
  'CMakeLists.txt': ['cmake_minimum_required(VERSION 3.21)', 'project(app C)', ...lines, ''].join('\n'),
});

const BY_PKG_CONFIG = cmakeLists(
  'find_package(PkgConfig)',
  'pkg_check_modules(TOP REQUIRED IMPORTED_TARGET top)',
  'add_executable(app app.c)',
  'target_link_libraries(app PkgConfig::TOP)',
);

/** As a Find module does it: one archive, with nothing of what it needs. */
const BY_SEARCH = cmakeLists(
  'find_library(TOP top REQUIRED)',
  'find_path(TOP_FOLDER top.h PATH_SUFFIXES top REQUIRED)',
  'find_path(BASE_FOLDER base.h PATH_SUFFIXES base REQUIRED)',
  'add_executable(app app.c)',
  'target_include_directories(app PRIVATE ${TOP_FOLDER} ${BASE_FOLDER})',
  'target_link_libraries(app ${TOP})',
);

test.for([
  ["the host's CMake", `cmake -B build ${toolchain()}; cmake --build build; ctest --test-dir build`],
  ['the locked CMake', "tspkg run -- sh -ec 'cmake -B build -G Ninja; cmake --build build; ctest --test-dir build'"],
])('the example builds with %s, and ctest runs it', async ([, script], context) => {
  needTools(context, 'cmake', 'make', 'qemu-arm');
  expect(await (await example('cmake')).sh(script)).toContain('100% tests passed');
});

test.for([
  ['pkg-config, in an odd path', BY_PKG_CONFIG, `cmake -G Ninja ${toolchain()}`, () => ({ name: "a b'c$e#f&hé" })],
  ['a search, with make', BY_SEARCH, `cmake ${toolchain()}`, () => ({ name: 'project' })],
  [
    'pkg-config, in a store with spaces',
    BY_PKG_CONFIG,
    'tspkg run -- cmake',
    () => ({ name: 'project', env: spacedStore() }),
  ],
])('a build folder follows each change and keeps its settings: %s', async ([, files, cmake, options], context) => {
  needTools(context, 'cmake', 'make', 'ninja', 'qemu-arm');
  const made = await chainProject(files, options());
  await made.sh(`${cmake} -B build -DMINE:STRING=kept`);
  const tool = cmake.startsWith('tspkg') ? cmake : 'cmake';
  expect(await acrossChanges(made, `${tool} --build build >&2; tspkg exec build/app`)).toEqual(FOLLOWED);
  expect(await made.sh('grep ^MINE build/CMakeCache.txt')).toBe('MINE:STRING=kept\n');
});

test("the host's zlib is not found, even through the caller's variables", async (context) => {
  needTools(context, 'cmake', 'make', 'pkgconf', '/usr/include/zlib.h');
  const files = cmakeLists(
    'find_package(ZLIB)',
    'find_package(PkgConfig REQUIRED)',
    'pkg_check_modules(PC zlib)',
    'find_library(ARCHIVE z)',
    'message(STATUS "found [${ZLIB_INCLUDE_DIR}] [${PC_FOUND}] [${ARCHIVE}]")',
  );
  const made = await chainProject(files, { name: 'project' });
  const path = 'PKG_CONFIG_PATH=$(pkgconf --variable=pcfiledir zlib); export PKG_CONFIG_PATH';
  const output = await made.sh(`${path}; cmake -B build ${toolchain()} -DCMAKE_PREFIX_PATH=/usr`);
  expect(output).toContain('found [ZLIB_INCLUDE_DIR-NOTFOUND] [] [ARCHIVE-NOTFOUND]');
});

test.for([
  [WINDOWS, 'tspkg exec build/app.exe', FOLLOWED[0], 'wine'],
  ['wasm32-wasi', 'tspkg exec build/app', FOLLOWED[0]],
  ['aarch64-macos', 'od -An -tx1 -N4 build/app', ' cf fa ed fe\n'],
])('CMake builds for %s, with no warning', async ([target, check, expected, ...tools], context) => {
  needTools(context, 'cmake', 'make', ...tools);
  const made = await chainProject(BY_SEARCH, { name: 'project', targets: [target] });
  expect(await made.sh(`cmake -B build ${toolchain(target)} 2>&1; cmake --build build 2>&1`)).not.toMatch(
    /warning|unknown to/i,
  );
  expect(await made.sh(check)).toBe(expected);
});
