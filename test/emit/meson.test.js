import { expect, test } from 'vitest';
import { needTools } from '../support/tools.js';
import { ARM, chainProject, example, FOLLOWED, PATHS } from './projects.js';

const SETUP = `meson setup build --cross-file .tspkg/${ARM}/meson.ini`;

test('the example builds, and `meson test` runs it', async (context) => {
  needTools(context, 'meson', 'qemu-arm');
  const made = await example('meson');
  expect(await made.sh(`${SETUP}; meson test -C build --verbose`)).toMatch(/#ff8000.*Ok: +1\b/s);
});

test("the project's own Meson gets the cross file and keeps its build type, as the host's does", async (context) => {
  needTools(context, 'qemu-arm');
  const made = await example('meson');
  await made.tspkg('add', 'meson', '--tool');
  const build = 'meson setup build --buildtype=debug && meson test -C build --verbose';
  expect(await made.sh(`tspkg run -- sh -c '${build}'`)).toMatch(/#ff8000.*Ok: +1\b/s);
  expect((await made.sh('cat build/compile_commands.json')).match(/ -O\w/g)).toEqual([' -O0']);
});

test.for(PATHS)('with %s, a build stops after each change, and the advice works', async ([, options], context) => {
  needTools(context, 'meson', 'qemu-arm');
  const lines = [
    "project('app', 'c')",
    "own = static_library('own', 'own.c')",
    "executable('app', 'app.c', link_with: own, dependencies: dependency('top'))",
  ];
  const made = await chainProject({ 'meson.build': lines.join('\n'), 'own.c': 'int own;\n' }, options());
  const build = 'ninja -C build >&2; tspkg exec build/app';
  const seen = [await made.sh(`${SETUP} >&2; touch meson.build; ${build}`)];
  for (const version of [2, 1]) {
    await made.tspkg('add', `base@^${version}`);
    expect(await made.fails(build)).toContain('the libraries have changed: run meson setup --wipe');
    seen.push(await made.sh(`meson setup --wipe build >&2; ${build}`));
  }
  expect(seen).toEqual(FOLLOWED);
});

test("the host's zlib is not found, and the host's compiler still is", async (context) => {
  needTools(context, 'meson', 'cc', 'pkgconf', '/usr/include/zlib.h');
  const lines = [
    "project('app', 'c')",
    "cc = meson.get_compiler('c')",
    "assert(dependency('zlib', native: true, method: 'pkg-config').found())",
    "assert(not dependency('zlib', required: false).found())",
    "assert(not dependency('ZLIB', method: 'cmake', required: false).found())",
    "assert(not cc.find_library('z', required: false).found() and not cc.has_header('zlib.h'))",
    "message('ran', meson.get_compiler('c', native: true).run('int main(void) { return 7; }').returncode())",
  ];
  const made = await chainProject({ 'meson.build': lines.join('\n') }, { name: 'project' });
  expect(await made.sh(`tspkg run -- ${SETUP}`)).toContain('Message: ran 7');
});
