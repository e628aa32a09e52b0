import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { tspkg } from '../support/run.js';
import { TINY_TARGET } from '../support/tiny.js';
import { needTools } from '../support/tools.js';
import { chainProject, FOLLOWED } from './projects.js';

let made;
let root;

beforeAll(async () => {
  made = await chainProject({}, { targets: [TINY_TARGET] });
  root = realpathSync(join(made.cwd, '.tspkg', TINY_TARGET));
});

test.for([
  ['--libs', '-L@/lib -ltop -lmiddle -lbase -lm'],
  ['--libs base TOP', '-L@/lib -ltop -lmiddle -lbase -lm'],
  ['--ldflags', '-L@/lib'],
  ['--cflags base', '-I@/include -I@/include/base -DBASE_STATIC'],
  ['middle', '-I@/include -I@/include/middle -I@/include/base -DBASE_STATIC -L@/lib -lmiddle -lbase -lm'],
])('flags %s', async ([args, expected]) => {
  expect(await made.tspkg('flags', ...args.split(' '))).toBe(`${expected.replaceAll('@', root)}\n`);
});

test('flags offers the nearest name', async () => {
  expect(await made.fails('tspkg flags midle')).toMatch(/has no library `midle`.*did you mean `middle`/s);
});

test('GNU ld links with the order of --libs, and not with its reverse', async (context) => {
  needTools(context, 'cc');
  const link = (libs) => `cc $(tspkg flags --cflags) app.c -fuse-ld=bfd ${libs} -o app`;
  expect(await made.sh(`${link('$(tspkg flags --libs)')}; ./app`)).toBe(FOLLOWED[0]);
  expect(await made.fails(link('$(tspkg flags --ldflags) -lbase -lmiddle -ltop'))).toContain('undefined reference');
});

test("the environment's pkg-config agrees with flags, and lists nothing of the host's", async () => {
  const pkgConfig = `PKG_CONFIG_PATH=/usr/share/pkgconfig PKG_CONFIG_SYSROOT_DIR=/x .tspkg/${TINY_TARGET}/bin/pkg-config`;
  expect(await made.sh(`echo $(${pkgConfig} --cflags --libs top)`)).toBe(await made.tspkg('flags', 'top'));
  expect((await made.sh(`${pkgConfig} --list-package-names`)).split('\n').sort()).toEqual([
    '',
    'base',
    'middle',
    'top',
  ]);
});

test('run ends as its command does, and says so where there is none', async () => {
  const ending = (...command) => tspkg(['run', ...command], made.options);
  expect(await ending('sh', '-c', 'exit 7')).toMatchObject({ status: 7, stderr: '' });
  expect(await ending('sh', '-c', 'kill -TERM $$')).toMatchObject({ signal: 'SIGTERM' });
  expect((await ending('no-such-program')).stderr).toContain('cannot run `no-such-program`');
});
