import { cpSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { functionSource, projectWith } from '../build/projects.js';
import { folderWith, writeFiles } from '../support/folders.js';
import { tspkg, tspkgOk } from '../support/run.js';
import { TINY_TARGET } from '../support/tiny.js';

test('a command with nothing to do loads no chunk', async () => {
  const cwd = folderWith();
  await tspkgOk(['init', '--target', TINY_TARGET], { cwd });
  const loadsChunks = async (...args) => {
    const { status, stderr } = await tspkg(args, { cwd, env: { NODE_DEBUG: 'esm' } });
    expect(status).toBe(0);
    return /dist\/[\w-]+\.js/.test(stderr);
  };
  for (const args of [['install'], ['flags'], ['env'], ['run', 'true']]) expect(await loadsChunks(...args)).toBe(false);
  expect(await loadsChunks('tree')).toBe(true);
});

test('nor does one in a project with a recipe of its own, until any of its files changes', async () => {
  const toml = '[build]\nstyle = "sources"\nsources = ["*.c"]\ninstall = { include = ["*.h"] }';
  const cwd = projectWith({ one: { toml, source: functionSource('one', 1) } });
  writeFiles(cwd, { 'app.c': '#include <one.h>\nint main(void) { return one(); }\n' });
  await tspkgOk(['add', 'one'], { cwd });
  const answer = async (folder = cwd) => {
    const script = '$CC app.c -lone -o app && ./app';
    const { status, stderr } = await tspkg(['run', '--', 'sh', '-c', script], {
      cwd: folder,
      env: { NODE_DEBUG: 'esm' },
    });
    return [status, /dist\/[\w-]+\.js/.test(stderr) ? 'planned' : 'idle'];
  };
  const settle = () => sleep(2100).then(() => answer());
  await settle();
  expect(await answer()).toEqual([1, 'idle']);

  const copy = join(folderWith(), 'copy');
  cpSync(cwd, copy, { recursive: true, filter: (path) => !path.endsWith('.tspkg') });
  writeFiles(join(copy, 'recipes/one/source'), functionSource('one', 5));
  expect(await answer(copy)).toEqual([5, 'planned']);

  const file = join(cwd, 'recipes/one/source/one.c');
  const { atime, mtime } = statSync(file);
  writeFiles(join(cwd, 'recipes/one/source'), { 'one.c': functionSource('one', 2)['one.c'] });
  utimesSync(file, atime, mtime);
  expect(await answer()).toEqual([2, 'planned']);
  await settle();
  writeFiles(join(cwd, 'recipes/one/source'), { 'more.c': 'not C' });
  expect(await answer()).toEqual([1, 'planned']);
});
