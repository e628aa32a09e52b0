// Compiler caches and editors look at the compiler from outside, and must not take it for another.
import { readFileSync, realpathSync, statSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { inspectBinary } from '../../src/binary/inspect.ts';
import { folderWith } from '../support/folders.js';
import { run, succeed, tspkgOk } from '../support/run.js';
import { needTools } from '../support/tools.js';
import { toolchainProject } from './project.js';

const [ARM, X64, WINDOWS] = ['armv7l-linux-musleabi', 'x86_64-linux-musl', 'x86_64-windows-gnu'];

test.for(['ccache', 'sccache'])("%s gives no target another's object", async (cache, context) => {
  needTools(context, cache);
  const cwd = folderWith({
    'f.c': 'int twice(int x) { return 2 * x; }\n',
    'tspkg.toml': `targets = ["${ARM}", "${X64}"]`,
  });
  await tspkgOk(['install'], { cwd });
  const env = {
    CCACHE_DIR: join(cwd, 'cache'),
    SCCACHE_DIR: join(cwd, 'cache'),
    SCCACHE_SERVER_PORT: await freePort(),
  };
  if (cache === 'sccache') {
    await succeed(cache, ['--start-server'], { env });
    onTestFinished(() => run(cache, ['--stop-server'], { env }));
  }
  const family = () => inspectBinary(readFileSync(join(cwd, 'f.o'))).family;
  const compiler = (target) => join(cwd, '.tspkg', target, 'bin/cc');
  for (const [target, wanted] of [
    [ARM, 'arm'],
    [X64, 'x86_64'],
    [ARM, 'arm'],
  ]) {
    await succeed(cache, [compiler(target), '-c', 'f.c', '-o', 'f.o'], { cwd, env });
    expect(family()).toBe(wanted);
    await tspkgOk(['run', '-t', target, '--', cache, 'cc', '-c', 'f.c', '-o', 'f.o'], { cwd, env });
    expect(family()).toBe(wanted);
  }
  expect(await succeed(cache, ['-s'], { env })).toMatch(/hits:? +[1-9]/i);
  expect(statSync(compiler(ARM)).mtimeMs).not.toBe(statSync(compiler(X64)).mtimeMs);
});

async function freePort() {
  const server = createServer();
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return String(port);
}

const source = (header) => `#include <${header}>\n#include <stdlib.h>
#if defined __GLIBC__ || __SIZEOF_LONG__ != 4
#error the host
#endif
_Static_assert(sizeof(long) == 4, "");\nint f(void);\n`;

const project = (header) => ({
  'a.c': source(header),
  'CMakeLists.txt': 'cmake_minimum_required(VERSION 3.16)\nproject(p C)\nadd_library(p STATIC a.c)\n',
  'meson.build': "project('p', 'c')\nstatic_library('p', 'a.c')\n",
});

const complaints = async (cwd, file) =>
  (await run('clangd', [`--check=${file}`], { cwd })).stderr.match(/^E\[.*Line \d+.*|\d+ errors$/gm);

test.for([
  [ARM, 'sys/queue.h', 'cmake -B build -DCMAKE_EXPORT_COMPILE_COMMANDS=ON'],
  [WINDOWS, 'WinError.h', 'meson setup build --cross-file "$TSPKG_ROOT/meson.ini"'],
])('clangd sees the headers and sizes of %s', async ([target, header, configure], context) => {
  needTools(context, 'clangd', 'meson');
  const { cwd } = await toolchainProject(target, { files: project(header) });
  await tspkgOk(['run', '--', 'sh', '-c', configure], { cwd });
  expect(await complaints(cwd, 'a.c')).toEqual(['0 errors']);
});

test('where the commands name only the compiler, it does so with clangd.yaml', async (context) => {
  needTools(context, 'clangd', 'bear');
  const { cwd, root } = await toolchainProject(ARM, { files: project('unistd.h') });
  await succeed('bear', ['--', join(realpathSync(root), 'bin/cc'), '-c', 'a.c'], { cwd });
  symlinkSync(join(root, 'clangd.yaml'), join(cwd, '.clangd'));
  expect(await complaints(cwd, 'a.c')).toEqual(['0 errors']);
});
