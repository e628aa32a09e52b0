import { expect, test } from 'vitest';
import { folderWith } from '../support/folders.js';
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
