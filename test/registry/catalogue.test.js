import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, ROOT } from '../support/folders.js';
import { run, succeed } from '../support/run.js';
import { needTools } from '../support/tools.js';

const JOB = join(ROOT, 'registry', 'catalogue.js');
const ARM = 'armv7l-linux-musleabi';

test('the job splits its work into shards, resumes, and writes the table between its marks', async (context) => {
  needTools(context, 'qemu-arm');
  const cwd = folderWith({ 'page.md': '# Catalogue\n', 'record.txt': 'zlib 1.3.1 aarch64-linux-gnu passed 0 - -\n' });
  const job = (...args) =>
    succeed(process.execPath, [JOB, '--results', 'results', '--table', 'page.md', '--record', 'record.txt', ...args], {
      cwd,
    });
  expect(await job('zlib', '--target', ARM, '--shard', '2/2')).toBe(
    `zlib 1.2.13 for ${ARM}: passed\n1 passed, 0 failed, 0 skipped\n`,
  );
  expect(await job('zlib', '--target', ARM)).toContain(
    `zlib 1.3.1 for ${ARM}: passed\nzlib 1.2.13 for ${ARM}: passed (known)\n`,
  );
  await job('ncurses', '--target', 'wasm32-wasi');
  const page = readFileSync(join(cwd, 'page.md'), 'utf8');
  expect(page).toMatch(/^# Catalogue\n\n<!--/);
  expect(page.match(/^\| Library/gm)).toHaveLength(1);
  expect(page).toMatch(/\| zlib \| 1\.3\.1 \| 1:\S+ \| passes \| passes \(unpatched\) \| not tried \| Zlib \|/);
  expect(readFileSync(join(cwd, 'record.txt'), 'utf8')).toMatch(
    /^zlib 1\.3\.1 armv7l\S+ passed \d+ 1:\S+ [0-9a-f]{64}$/m,
  );
  expect(page).toMatch(/\| wasm32-wasi \| {2}\| {2}\| ncurses [\d.]+ \|/);
  expect(readdirSync(join(cwd, 'results'))).toHaveLength(3);
});

test('a library that fails makes the job fail', async () => {
  const cwd = folderWith();
  const args = [
    JOB,
    'zlib',
    '--newest',
    '--target',
    ARM,
    '--results',
    'results',
    '--table',
    'page.md',
    '--record',
    'record.txt',
  ];
  const { status } = await run(process.execPath, args, {
    cwd,
    env: { TSPKG_HOME: join(cwd, 'store'), TSPKG_OFFLINE: '1' },
  });
  expect(status).toBe(1);
  expect(readFileSync(join(cwd, 'page.md'), 'utf8')).toMatch(/\| zlib \| 1\.3\.1 \| \S+ \| \*\*fails\*\* \|/);
});
