import { beforeAll, expect, test } from 'vitest';
import { inspectBinary } from '../../../src/binary/inspect.ts';
import { run } from '../../support/run.js';
import { targetProject } from '../../support/target-project.js';

const COMMANDS = { 12: 'loads', 13: 'id', 28: 'rpath' };
let project;

beforeAll(async () => {
  project = await targetProject('aarch64-macos', {
    'main.c': `#include <stdio.h>\nint answer(void);\nint main(void) { printf("%d", answer()); }`,
    'answer.c': 'int answer(void) { if (__builtin_available(macOS 15, *)) return 42; return 0; }',
    'spare.c': 'int spare(void) { return 1; }',
  });
  await project.tool('cc', '-c', '-O2', '-Werror', 'main.c', 'answer.c', 'spare.c');
  await project.tool('ar', 'rc', 'libboth.a', 'answer.o', 'spare.o');
});

/** What the load commands of a Mach-O file say. */
function inspect(file) {
  const bytes = project.read(file);
  const facts = { ...inspectBinary(bytes), loads: [], id: [], rpath: [], hasSpare: bytes.includes('_spare') };
  const version = (at) => `${bytes.readUInt16LE(at + 2)}.${bytes[at + 1]}`;
  for (let at = 32, left = bytes.readUInt32LE(16); left > 0; left--, at += bytes.readUInt32LE(at + 4)) {
    const command = bytes.readUInt16LE(at);
    facts[COMMANDS[command]]?.push(bytes.toString('utf8', at + bytes.readUInt32LE(at + 8)).split('\0', 1)[0]);
    if (command === 13) facts.versions = [version(at + 16), version(at + 20)];
    if (command === 29) facts.signed = true;
    if (command === 50) facts.oldest = version(at + 12);
  }
  return facts;
}

test('a program is signed and needs only libSystem, even when linked with no home', async () => {
  const args = ['-g', 'main.c', '-L.', '-lboth', '-lm', '-lpthread', '-o', 'app'];
  const env = { HOME: '/nonexistent', SDKROOT: '/' };
  expect(await run(project.bin('cc'), args, { cwd: project.cwd, env })).toMatchObject({ status: 0, stderr: '' });
  expect(inspect('app')).toMatchObject({
    format: 'Mach-O',
    kind: 'program',
    family: 'aarch64',
    signed: true,
    oldest: '13.0',
    loads: ['/usr/lib/libSystem.B.dylib'],
    hasSpare: false,
  });
  expect((await project.exec(['app'])).stderr).toMatch(
    process.platform === 'darwin' ? /^$/ : /cannot run on this host/,
  );
});

test('a dynamic library, with the options that CMake, Meson and libtool pass', async () => {
  const name = '@rpath/libanswer.1.dylib';
  const versions = ['-current_version', '1.2.3', '-compatibility_version', '1'];
  const flags = '-Wl,-headerpad_max_install_names,-dead_strip_dylibs,-undefined,error,-search_paths_first';
  await project.tool(
    'cc',
    '-dynamiclib',
    'answer.o',
    '-o',
    'libanswer.dylib',
    '-install_name',
    name,
    ...versions,
    flags,
  );
  expect(inspect('libanswer.dylib')).toMatchObject({ kind: 'shared', id: [name], versions: ['1.2', '1.0'] });
  await project.tool('cc', 'main.o', '-L.', '-lanswer', '-Wl,-rpath,@loader_path', '-mmacos-version-min=14.1');
  expect(inspect('a.out')).toMatchObject({
    loads: expect.arrayContaining([name]),
    rpath: ['@loader_path'],
    oldest: '14.1',
  });
});

test.for([['-Wl,-force_load,libboth.a'], ['-Wl,-all_load', 'libboth.a'], ['-Wl,-u,_spare', 'libboth.a']])(
  '%s keeps what is not called',
  async (flags) => {
    await project.tool('cc', 'main.o', ...flags);
    expect(inspect('a.out').hasSpare).toBe(true);
  },
);

test('a missing function is an error, unless it is to be looked up at run time', async () => {
  expect((await project.attempt('cc', '-shared', 'main.o')).stderr).toContain('undefined symbol: _answer');
  await project.tool('cc', '-bundle', 'main.o', '-undefined', 'dynamic_lookup', '-o', 'plugin.so');
  expect(inspect('plugin.so').kind).toBe('shared');
});

test('-s links, as the recipes of the host tools need', async () => {
  await project.tool('cc', '-s', 'main.o', 'answer.o', '-o', 'stripped');
  expect(inspect('stripped')).toMatchObject({ kind: 'program', signed: true });
});
