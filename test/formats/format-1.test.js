// test/fixtures/format-1 was written by the first release, and is never written again: every later one must open it.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { importBundle } from '../../src/cache/bundle-file.ts';
import { lockProject } from '../../src/install/lock-project.ts';
import { planProject } from '../../src/install/plan.ts';
import { readLock } from '../../src/project/lockfile.ts';
import { readManifest } from '../../src/project/manifest.ts';
import { withSession } from '../../src/store/session.ts';
import { Store } from '../../src/store/store.ts';
import { verifyStore } from '../../src/store/verify.ts';
import { installFrom, libraryStep } from '../cache/steps.js';
import { folderWith, ROOT } from '../support/folders.js';

const FIXTURE = join(ROOT, 'test/fixtures/format-1');

const steps = [libraryStep('sample', 'built today')];

test('the manifest, the recipe and the lock still mean the same, with no network', async () => {
  const root = join(FIXTURE, 'project');
  const [manifest, { lock }] = [readManifest(root), readLock(root)];
  const locked = await withSession({ home: folderWith(), offline: true }, (session) =>
    lockProject(session, manifest, lock, { frozen: true }),
  );
  expect(locked.lock).toEqual(lock);
  const names = planProject(manifest, locked).map(({ libraries }) => libraries.map(({ name }) => name));
  expect(names).toEqual([
    ['ncurses', 'zlib', 'own'],
    ['zlib', 'own'],
    expect.arrayContaining(['debian:libgmp-dev', 'own']),
  ]);
});

test('the store is whole, and serves its result', async () => {
  const home = folderWith();
  cpSync(join(FIXTURE, 'store'), home, { recursive: true, verbatimSymlinks: true });
  expect(await verifyStore(new Store(home))).toEqual({ checked: 1, damage: [] });
  expect((await installFrom([], steps, { home, noBuild: true })).texts).toEqual(['built then']);
});

test('the signed prebuilt is accepted', async () => {
  const cache = { location: join(FIXTURE, 'cache'), keys: [readFileSync(join(FIXTURE, 'public-key'), 'utf8').trim()] };
  expect(await installFrom([cache], steps, { noBuild: true })).toMatchObject({ texts: ['built then'], warnings: [] });
});

test.runIf(process.platform === 'linux' && process.arch === 'x64')('the bundle opens', async () => {
  const home = folderWith();
  await withSession({ home }, (session) => importBundle(session, join(FIXTURE, 'bundle.tar')));
  expect((await installFrom([], steps, { home, noBuild: true })).texts).toEqual(['built then']);
});
