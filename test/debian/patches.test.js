// A source package of the test's own, whose patches change what a function answers.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'smol-toml';
import { beforeAll, expect, test } from 'vitest';
import { readLock } from '../../src/project/lockfile.ts';
import { hashOf } from '../support/archives.js';
import { folderWith, writeFiles } from '../support/folders.js';
import { tspkg, tspkgOk } from '../support/run.js';
import { storeWithToolchain, TINY_MANIFEST, TINY_TARGET, tinyAnswer, tinyLibrary } from '../support/tiny.js';
import { needTools } from '../support/tools.js';
import { patchArchive, patchOf, publishRevisions, SUITE } from './own-source.js';

const answers = (number) => `int tiny(void) { return ${number}; }`;
const change = (from, to) => patchOf('tiny.c', answers(from), answers(to));
const { archive: tarball, recipe } = tinyLibrary('tiny', 1, 'http://127.0.0.1/tiny.tgz', {
  build: 'exclude = ["tests"]',
  files: { 'tiny.y': 'grammar\n' },
});
const FIRST = {
  'packaging.patch': change(1, 666),
  'CVE-2026-1000.patch': change(1, 2) + patchOf('tests/absent.c', 'a', 'b'),
};
const SECOND = { ...FIRST, 'CVE-2026-2000.patch': change(2, 3) };
const RECIPE = {
  'recipes/tiny/tiny.tgz': tarball,
  'recipes/tiny/recipe.toml': `${recipe.replace(/url = "[^"]*"/, 'file = "tiny.tgz"')}
debian = { source = "tiny", suite = "${SUITE}", skip = ["packaging.patch"] }`,
};

const mirror = folderWith({}, 'debian');
const cwd = folderWith({ 'tspkg.toml': TINY_MANIFEST, ...RECIPE });
let env;

const publish = (version, patches, security) =>
  publishRevisions(env.TSPKG_HOME, mirror, [
    { version, tarball: hashOf(tarball), archive: patchArchive(patches), security },
  ]);

const state = () => [
  ...['tspkg.toml', 'tspkg.lock'].map((name) => readFileSync(join(cwd, name), 'utf8')),
  ...['trees', 'links', 'apt', 'tmp'].map((name) => readdirSync(join(env.TSPKG_HOME, 'v1', name))),
];

beforeAll(async () => {
  env = { TSPKG_HOME: await storeWithToolchain(), TSPKG_OFFLINE: '1', TSPKG_DEBIAN_MIRROR: mirror };
});

// Each test goes on from the one before.
test('the series reaches the program, and so does a security update', async () => {
  await publish('1.0.0-2', FIRST);
  await tspkgOk(['add', 'tiny'], { cwd, env });
  expect(await tinyAnswer(cwd, { env })).toBe('2');
  await publish('1.0.0-2+deb1u1', SECOND, true);
  expect((await tspkg(['update', 'tiny'], { cwd, env })).stderr).toContain('1.0.0-2+deb1u1, which fixes CVE-2026-2000');
  expect(await tinyAnswer(cwd, { env })).toBe('3');
});

test("a host with no apt adds the revision that the recipe records, from Debian's permanent archive", async () => {
  const pin = readLock(cwd).lock.target[TINY_TARGET].libraries.tiny.debian;
  const snapshot = folderWith({}, 'debian');
  writeFiles(`${snapshot}-security`, { [`${pin.snapshot}/${pin.file}`]: patchArchive(SECOND) });
  const files = { 'tspkg.toml': TINY_MANIFEST, ...RECIPE, 'recipes/tiny/debian.toml': stringify({ '1.0.0': pin }) };
  const other = folderWith(files);
  const bare = { TSPKG_HOME: await storeWithToolchain(), TSPKG_ORIGINS: 'file', TSPKG_DEBIAN_SNAPSHOT: snapshot };
  await tspkgOk(['add', 'tiny'], { cwd: other, env: bare });
  expect(await tinyAnswer(other, { env: bare })).toBe('3');
});

test.for([
  ['does not apply', change(7, 8), "the patch new.patch of Debian's tiny 1.0.0-3 does not apply"],
  ['changes a grammar that the build does not run', patchOf('tiny.y', 'grammar', 'mended'), 'tiny.c'],
])('a patch that %s is an error, and changes nothing', async ([, patch, said]) => {
  await publish('1.0.0-3', { ...SECOND, 'new.patch': patch });
  const before = state();
  const answer = await tspkg(['update', 'tiny'], { cwd, env });
  expect(answer).toMatchObject({ status: 1, stderr: expect.stringContaining(said) });
  expect(state()).toEqual(before);
});

const SOURCES = 'Package: tiny\nVersion: 1.0.0-9\n';
const RELEASE = `Suite: ${SUITE}\nSHA256:\n ${hashOf(SOURCES).slice(7)} ${SOURCES.length} main/source/Sources\n`;
const SIGNATURE = '-----BEGIN PGP SIGNATURE-----\n\nbWFkZSB1cA==\n-----END PGP SIGNATURE-----\n';

test.for([
  ['no signature', { Release: RELEASE }],
  ['a forged signature', { InRelease: `-----BEGIN PGP SIGNED MESSAGE-----\nHash: SHA256\n\n${RELEASE}${SIGNATURE}` }],
])('an index with %s is an error for update and audit, and changes nothing', async ([, files], context) => {
  needTools(context, 'apt-get');
  const archive = folderWith();
  writeFiles(join(archive, 'dists', SUITE), { 'main/source/Sources': SOURCES, ...files });
  writeFiles(archive, {
    'sources.list': `deb file:${archive} stable main\n`,
    'apt.conf': `Dir::Etc::sourcelist "${archive}/sources.list";\nDir::Etc::sourceparts "/dev/null";\n`,
  });
  const before = state();
  const online = { ...env, TSPKG_OFFLINE: undefined, APT_CONFIG: join(archive, 'apt.conf') };
  const stderr = expect.stringContaining(`error: Debian's index of ${SUITE} is not the one that Debian signed`);
  for (const args of [['update', 'tiny'], ['audit']]) {
    expect(await tspkg(args, { cwd, env: online })).toMatchObject({ status: 1, stdout: '', stderr });
    expect(state()).toEqual(before);
  }
});

test('a damaged feed is an error, and changes nothing', async () => {
  const feed = join(folderWith({ 'feed.json': '{"tiny":{"CVE-' }), 'feed.json');
  const before = state();
  for (const variable of ['TSPKG_DEBIAN_TRACKER', 'TSPKG_OSV']) {
    const answer = await tspkg(['audit'], { cwd, env: { ...env, [variable]: feed } });
    expect(answer).toMatchObject({ status: 1, stdout: '', stderr: expect.stringMatching(/^error: .*not JSON/s) });
    expect(state()).toEqual(before);
  }
});

test("musl's own series reaches the sysroot", async () => {
  // Upstream's 1.2.5 has no renameat2, and one of Debian's patches adds it.
  const program =
    '#define _GNU_SOURCE\n#include <stdio.h>\nint main(void) { return renameat2(-100, "app.c", -100, "moved.c", 0); }\n';
  await tspkgOk(['run', '--', 'sh', '-c', '$CC app.c -o app && ./app'], {
    cwd: writeFiles(cwd, { 'app.c': program }),
    env,
  });
  expect(readFileSync(join(cwd, 'moved.c'), 'utf8')).toBe(program);
});
