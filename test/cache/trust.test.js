import { copyFileSync, lstatSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { importBundle } from '../../src/cache/bundle-file.ts';
import { extractPrebuilt } from '../../src/cache/extract.ts';
import { readRecord } from '../../src/cache/record.ts';
import { HOST } from '../../src/model/target/host.ts';
import { withSession } from '../../src/store/session.ts';
import { tarOf } from '../support/archives.js';
import { folderWith, ROOT } from '../support/folders.js';
import { installFrom, libraryStep, newKey, prebuiltIn, publishTo } from './steps.js';

const [key, stranger] = [newKey(), newKey()];
const step = (text, version = 1) => libraryStep('z', text, { inputs: [`version ${version}`] });
const keyed = (location) => [{ location, keys: [newKey().publicKey, key.publicKey] }];

async function cacheWith(published, signer) {
  const folder = folderWith();
  await publishTo(folder, published, { key: signer });
  return folder;
}

/** Replaces text of equal length within a cache's prebuilt. */
function edit(cache, ...pairs) {
  let tar = gunzipSync(readFileSync(prebuiltIn(cache))).toString('latin1');
  for (const [from, to] of pairs) tar = tar.replace(from, to);
  writeFileSync(prebuiltIn(cache), gzipSync(Buffer.from(tar, 'latin1')));
  return cache;
}

const recordIn = (cache, version = 1) => readRecord(prebuiltIn(cache), step('', version).key);

/** A cache that keeps the signed prebuilt of version 2 under the name of version 1. */
async function misfiled() {
  const cache = await cacheWith(step('theirs'), key);
  copyFileSync(prebuiltIn(await cacheWith(step('theirs', 2), key)), prebuiltIn(cache));
  return cache;
}

test.each([
  ['unsigned', () => cacheWith(step('theirs')), 'it is not signed'],
  ['signed by a stranger', () => cacheWith(step('theirs'), stranger), `signed by ${stranger.publicKey}`],
  ['changed', async () => edit(await cacheWith(step('theirs'), key), ['theirs', 'thefts']), 'do not have the hash'],
  [
    'changed along with its hash',
    async () => {
      const [cache, other] = [await cacheWith(step('theirs'), key), await cacheWith(step('thefts'))];
      return edit(cache, ['theirs', 'thefts'], [(await recordIn(cache)).tree, (await recordIn(other)).tree]);
    },
    'signature does not hold',
  ],
  ['filed under another key', misfiled, 'for another build key'],
  [
    'signed for another key and relabelled',
    async () => edit(await misfiled(), ['version 2', 'version 1'], [step('', 2).key, step('').key]),
    'signature does not hold',
  ],
  [
    'of a newer format',
    async () => edit(await cacheWith(step('theirs'), key), ['"format": 1', '"format": 2']),
    'format 2',
  ],
])('a prebuilt that is %s is refused', async (_, make, reason) => {
  const caches = keyed(await make());
  const expected = { texts: ['ours'], warnings: [expect.stringContaining(reason)] };
  expect(await installFrom(caches, [step('ours')])).toMatchObject(expected);
  await expect(installFrom(caches, [step('')], { noBuild: true })).rejects.toMatchObject({
    details: [expect.stringContaining(reason)],
  });
});

test('a publisher leaves a prebuilt of a newer format alone', async () => {
  const cache = edit(await cacheWith(step('theirs')), ['"format": 1', '"format": 2']);
  await expect(publishTo(cache, step('ours'))).rejects.toMatchObject({ hint: 'upgrade tspkg' });
});

test('what came unsigned into a store is replaced for a project that lists keys', async () => {
  const [open, signed] = [await cacheWith(step('unsigned')), await cacheWith(step('signed'), key)];
  const { home } = await installFrom([open], [step('ours')]);
  const textWith = async (caches) => (await installFrom(caches, [step('ours')], { home })).texts[0];
  expect(await textWith([])).toBe('unsigned');
  expect(await textWith([open, ...keyed(signed)])).toBe('unsigned');
  expect(await textWith(keyed(signed))).toBe('signed');
  expect(await textWith(keyed(folderWith()))).toBe('signed');
  expect(await textWith([{ location: signed, keys: [stranger.publicKey] }])).toBe('ours');
});

test.each([
  [{ path: 'tree/../../out', body: 'x' }, 'leads out'],
  [{ path: 'tree/a', type: 'SymbolicLink', linkpath: '../out' }, 'leads out'],
  [{ path: 'tree/a', type: 'Link', linkpath: 'prebuilt.json' }, 'hard link'],
  [{ path: 'tree/a', body: Buffer.alloc(5 << 20) }, 'unpacks to more than'],
])('a good signature in front of other entries is refused: %#', async (entry, reason) => {
  const cache = await cacheWith(step('theirs'), key);
  const record = { path: 'prebuilt.json', body: JSON.stringify(await recordIn(cache)) };
  writeFileSync(prebuiltIn(cache), gzipSync(tarOf([record, entry])));
  expect((await installFrom(keyed(cache), [step('ours')])).warnings).toEqual([expect.stringContaining(reason)]);
});

test('a tree that changed in the store, or that links out of itself, is not published', async () => {
  const { home, tree } = await installFrom([], [step('ours')]);
  writeFileSync(join(home, 'v1/trees', tree.slice(0, 32), 'added'), '');
  await expect(publishTo(folderWith(), step(''), { home, key })).rejects.toMatchObject({
    hint: expect.stringContaining('--repair'),
  });
  const leaky = { ...step(''), run: async ({ out }) => symlinkSync('/usr/include', join(out, 'include')) };
  await expect(publishTo(folderWith(), leaky)).rejects.toMatchObject({
    details: [expect.stringContaining('outside it')],
  });
});

test('a host without links gets copies', async () => {
  const [cache, folder] = [await cacheWith(step('theirs')), folderWith()];
  await extractPrebuilt(prebuiltIn(cache), await recordIn(cache), folder, { copyLinks: true });
  expect(lstatSync(join(folder, 'lib/alias')).isFile()).toBe(true);
  expect(readFileSync(join(folder, 'lib/alias'), 'utf8')).toBe('theirs');
});

const fixture = join(ROOT, 'test/fixtures/cache-1');

test('a cache that was written in format 1 still opens', async () => {
  const caches = [{ location: fixture, keys: [readFileSync(join(fixture, 'public-key'), 'utf8').trim()] }];
  expect(await installFrom(caches, [step('ours')])).toMatchObject({ texts: ['format 1'], warnings: [] });
});

test('a bundle of format 1 still opens', async () => {
  const { key } = step('');
  const index = { format: 1, host: HOST, steps: [key], blobs: [], prebuilts: [key] };
  const entries = [
    { path: 'bundle.json', body: JSON.stringify(index) },
    { path: `prebuilts/${key}.tgz`, body: readFileSync(prebuiltIn(fixture)) },
  ];
  const home = folderWith({ 'bundle.tar': tarOf(entries) });
  await withSession({ home }, (session) => importBundle(session, join(home, 'bundle.tar')));
  expect((await installFrom([], [step('ours')], { home })).texts).toEqual(['format 1']);
});
