// `debian:` libraries that are built from source, in an archive of the test's own.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { beforeAll, expect, test } from 'vitest';
import { readLock } from '../../src/project/lockfile.ts';
import { patchArchive, patchOf, plantIndex, SUITE } from '../debian/own-source.js';
import { hashOf, tarballOf } from '../support/archives.js';
import { folderWith, writeFiles } from '../support/folders.js';
import { tspkg, tspkgOk } from '../support/run.js';
import { storeWithToolchain, TINY_TARGET } from '../support/tiny.js';

const RULES = '%:\n\tdh $@\n';
const MANIFEST = `targets = ["${TINY_TARGET}"]\n\n[debian]\nsuite = "${SUITE}"\n`;
const code = (name, answer) => `int ${name}(void) { return ${answer}; }`;
const fix = (name, from, to) => ({ 'CVE-2026-1000.patch': patchOf(`${name}.c`, code(name, from), code(name, to)) });

/** `needs` are in the index, and `answer` is C that may call them. */
const PACKAGES = {
  top: { answer: 'low() * 10', needs: ['low', 'broken'], uses: 'low' },
  low: { answer: 1, revisions: { '1.0-2': fix('low', 1, 2), '1.0-3': 'lost' } },
  broken: { answer: 'nonsense' },
  needy: { answer: 'broken()', needs: ['broken'], uses: 'broken' },
  lost: { answer: 1, revisions: { '1.0-1': 'lost' } },
  hopeful: { answer: 'lost()', needs: ['lost'], uses: 'lost' },
  unruly: { answer: 1, rules: 'not a makefile' },
  kernel: { answer: 1, arch: 'linux-any' },
  hen: { answer: 'egg()', needs: ['egg'], uses: 'egg' },
  egg: { answer: 'hen()', needs: ['hen'], uses: 'hen' },
  old: { answer: 1, diff: true },
  strict: { answer: 'PATH_MAX' },
};

const mirror = folderWith({}, 'debian');
let env;

function diffOf(name) {
  const added = (path, text) => {
    const lines = text.trimEnd().split('\n');
    return `--- x.orig/${path}\n+++ x/${path}\n@@ -0,0 +1,${lines.length} @@\n${lines.map((line) => `+${line}\n`).join('')}`;
  };
  const changelog = added('debian/changelog', `${name} (1.0-1) ${SUITE}; urgency=low\n`);
  return gzipSync(changelog + added('debian/rules', RULES) + fix(name, 1, 5)['CVE-2026-1000.patch'].trimStart());
}

async function publish(packages) {
  const [sources, binaries] = [[], ['Package: libc6\nVersion: 2.41-1\n']];
  for (const [
    name,
    { answer, needs = [], uses, revisions = { '1.0-1': {} }, rules = RULES, arch = 'any', diff },
  ] of Object.entries(packages)) {
    const tarball = tarballOf({
      [`${name}.c`]: uses ? `#include <${uses}.h>\n${code(name, answer)}\n` : `${code(name, answer)}\n`,
      [`${name}.h`]: `int ${name}(void);\n`,
      COPYING: 'Free.\n',
    });
    for (const [version, patches] of Object.entries(revisions)) {
      const archive = diff
        ? diffOf(name)
        : patchArchive(patches === 'lost' ? {} : patches, { [version]: name }, { rules });
      const files = {
        [`${name}_1.0.orig.tar.gz`]: tarball,
        [`${name}_${version}.${diff ? 'diff' : 'debian.tar'}.gz`]: archive,
      };
      writeFiles(join(mirror, 'pool'), patches === 'lost' ? {} : files);
      const sums = Object.entries(files).map(([file, bytes]) => ` ${hashOf(bytes).slice(7)} 1 ${file}\n`);
      const list = `Package-List:\n lib${name}-dev deb libdevel optional arch=${arch}\n`;
      sources.push(
        `Package: ${name}\nVersion: ${version}\n${list}Checksums-Sha256:\n${sums.join('')}Directory: pool\n`,
      );
    }
    const common = `Source: ${name}\nVersion: 1.0-1\nArchitecture: amd64\nDescription: Answers\nFilename: pool/absent.deb\nSHA256: ${'0'.repeat(64)}\n`;
    const depends = [`lib${name}1`, ...needs.map((each) => `lib${each}-dev`)].join(', ');
    binaries.push(`Package: lib${name}-dev\nDepends: ${depends}\n${common}`, `Package: lib${name}1\n${common}`);
  }
  await plantIndex(env.TSPKG_HOME, SUITE, 'source', sources);
  await plantIndex(env.TSPKG_HOME, `${SUITE}-security`, 'source', []);
  await plantIndex(env.TSPKG_HOME, SUITE, 'amd64', binaries);
}

async function answerOf(cwd, name, options = { env }) {
  writeFiles(cwd, {
    'app.c': `#include <stdio.h>\n#include <${name}.h>\nint main(void) { printf("%d", ${name}()); }\n`,
  });
  const libs = await tspkgOk(['flags', '--libs', `lib${name}-dev`], { cwd, ...options });
  return tspkgOk(['run', '--', 'sh', '-c', `$CC app.c ${libs.trim()} -o app && ./app`], { cwd, ...options });
}

const read = (cwd, path) => readFileSync(join(cwd, path), 'utf8');
const cwd = folderWith({ 'tspkg.toml': MANIFEST });

beforeAll(async () => {
  env = { TSPKG_HOME: await storeWithToolchain(), TSPKG_OFFLINE: '1', TSPKG_DEBIAN_MIRROR: mirror };
  await publish(PACKAGES);
});

// The first four tests each go on from the one before.
test('a library is built with its dependency and its patches, and without what it does not need', async () => {
  const { stderr } = await tspkg(['add', 'debian:libtop-dev'], { cwd, env });
  expect(stderr).toContain(`warning: low is built from 1.0-2 of ${SUITE}, since 1.0-3 of ${SUITE} lacks its patches`);
  expect(await answerOf(cwd, 'top')).toBe('20');
  expect(Object.keys(readLock(cwd).lock.target[TINY_TARGET].libraries)).toEqual(['debian-low', 'debian-top']);
  expect(await tspkgOk(['why', 'debian:libtop-dev'], { cwd, env })).toContain('debian-top 1.0');
  expect(await tspkgOk(['flags', '--libs', 'debian:libtop-dev'], { cwd, env })).toMatch(/-ltop .*-llow/);
  expect(await tspkgOk(['sbom'], { cwd, env })).toContain('CVE-2026-1000');
});

test('the lock holds the recipes, so another host needs no index, and a cache serves it', async () => {
  const other = folderWith({ 'tspkg.toml': read(cwd, 'tspkg.toml'), 'tspkg.lock': read(cwd, 'tspkg.lock') });
  const bare = { ...env, TSPKG_HOME: await storeWithToolchain(), TSPKG_ORIGINS: 'file' };
  await tspkgOk(['install', '--frozen'], { cwd: other, env: bare });
  expect(await answerOf(other, 'top', { env: bare })).toBe('20');
  const cache = folderWith({}, 'cache');
  await tspkgOk(['publish', '--to', cache, '--only-used'], { cwd, env });
  const cached = { TSPKG_HOME: await storeWithToolchain(), TSPKG_ORIGINS: 'file', TSPKG_CACHE: cache };
  await tspkgOk(['install', '--frozen', '--no-build'], { cwd: other, env: cached });
});

test('only `update` moves to a newer revision', async () => {
  await publish({ ...PACKAGES, low: { answer: 1, revisions: { '1.0-4': fix('low', 1, 4) } } });
  const lock = read(cwd, 'tspkg.lock');
  await tspkgOk(['add', 'debian:libtop-dev'], { cwd, env });
  expect(read(cwd, 'tspkg.lock')).toBe(lock);
  await tspkgOk(['update', 'debian-low'], { cwd, env });
  expect(await answerOf(cwd, 'top')).toBe('40');
});

test('an ejected recipe builds the same, and can be edited', async () => {
  const lock = readLock(cwd).lock.target[TINY_TARGET].libraries;
  await tspkgOk(['recipe', 'eject', 'debian:libtop-dev'], { cwd, env });
  expect((await tspkg(['install'], { cwd, env })).stderr).not.toContain('building');
  const { generated, recipe } = readLock(cwd).lock.target[TINY_TARGET].libraries['debian-top'];
  expect([generated, recipe]).toEqual([undefined, lock['debian-top'].recipe]);
  const file = 'recipes/debian-top/recipe.toml';
  writeFiles(cwd, {
    [file]: read(cwd, file).replace('[build]', '[build]\npatches = ["mine.patch"]'),
    'recipes/debian-top/mine.patch': patchOf('top.c', code('top', 'low() * 10'), code('top', 'low() * 11')).replace(
      '-1 +1',
      '-2 +2',
    ),
  });
  expect(await answerOf(cwd, 'top')).toBe('44');
  expect((await tspkg(['recipe', 'eject', 'libtop-dev'], { cwd, env })).stderr).toContain('already holds a recipe');
});

test("a source package of the old format gets its diff, and the manifest's options", async () => {
  const line = '"debian:libold-dev" = { cflags = ["-Dreturn=return 100 +"] }';
  expect(await answerOf(folderWith({ 'tspkg.toml': `${MANIFEST}[dependencies]\n${line}\n` }), 'old')).toBe('105');
});

test('a draft that failed on the way to a library is not built again for the next project', async () => {
  const add = async () =>
    (await tspkg(['add', 'debian:libstrict-dev'], { cwd: folderWith({ 'tspkg.toml': MANIFEST }), env })).stderr;
  const [first, second] = [await add(), await add()];
  for (const said of [first, second]) expect(said).toMatch(/trying debian-strict again .*limits\.h[\s\S]*ready for/);
  expect([first, second].map((said) => said.match(/^building debian-strict/gm)?.length)).toEqual([2, undefined]);
});

test.for([
  ['broken', [], /undeclared identifier 'nonsense'.*`tspkg recipe eject debian:libbroken-dev`/s],
  ['needy', [], /undeclared identifier 'nonsense'.*debian-needy needs it/s],
  ['lost', [], /no origin gave Debian's source package lost with its patches/],
  ['hopeful', [], /no origin gave Debian's source package lost.*debian-hopeful needs it/s],
  ['unruly', [], /cannot read debian\/rules of unruly 1\.0-1/],
  ['kernel', ['--target', 'x86_64-windows-gnu'], /cannot be built for x86_64-windows-gnu\n.*only for linux-any/],
  ['hen', [], /debian-egg.*debian-hen|debian-hen.*debian-egg/],
  ['tpo', [], /has no `libtpo-dev`\nhint: did you mean `debian:libtop-dev`/],
])('lib%s-dev is refused with its cause, and the project stays as it was', async ([name, args, cause]) => {
  const other = folderWith({ 'tspkg.toml': MANIFEST });
  const { status, stderr } = await tspkg(['add', `debian:lib${name}-dev`, ...args], { cwd: other, env });
  expect([status, stderr.slice(stderr.indexOf('error: '))]).toEqual([1, expect.stringMatching(cause)]);
  expect([read(other, 'tspkg.toml'), existsSync(join(other, 'tspkg.lock'))]).toEqual([MANIFEST, false]);
});

test('a recipe that failed can be ejected and mended', async () => {
  const other = folderWith({ 'tspkg.toml': MANIFEST });
  await tspkgOk(['recipe', 'eject', 'debian:libbroken-dev'], { cwd: other, env });
  const file = 'recipes/debian-broken/recipe.toml';
  writeFiles(other, { [file]: read(other, file).replace('[build]', '[build]\ncflags = ["-Dnonsense=9"]') });
  await tspkgOk(['add', 'debian:libbroken-dev'], { cwd: other, env });
  expect(await answerOf(other, 'broken')).toBe('9');
});
