// Builds the first release from git's history, makes with it all that users keep, and uses that with today's code.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeEach, describe, expect, test } from 'vitest';
import { pathsUnder } from '../../src/base/files.ts';
import { localLibrary } from '../recipe/recipes.js';
import { startVerdaccio } from '../support/cache-servers.js';
import { folderWith, ROOT, SHARED_STORE, writeFiles } from '../support/folders.js';
import { buildRelease, needCommit } from '../support/history.js';
import { CLI, run, succeed } from '../support/run.js';
import { TINY_TARGET } from '../support/tiny.js';

const RELEASE = '3db9870';
const FILES = {
  ...localLibrary('own', 'crc32(0, (const Bytef *)"123456789", 9)', {
    dependencies: { zlib: '^1.3' },
    build: { 'pkg-config': { own: { libs: ['-lown'], requires: ['zlib'] } } },
  }),
  'app.c': '#include <own.h>\n#include <stdio.h>\nint main(void) { printf("%x", own()); }\n',
  Makefile: 'app: app.c\n\t$(CC) app.c $$($(PKG_CONFIG) --cflags --libs own) -o app\n',
};
const STRICT = ['--frozen', '--offline', '--no-build'];

const [release, store, cache, project] = ['release', 'store', 'cache', 'project'].map((name) => folderWith({}, name));
const [OLD, bundle, key] = [join(release, 'bin/tspkg.js'), join(folderWith(), 'all.tar'), join(folderWith(), 'key')];
const downloads = { TSPKG_MIRROR: join(SHARED_STORE, 'v1/blobs') };
let registry;
let made;

const read = (cwd, name) => readFileSync(join(cwd, name), 'utf8');

async function call(program, args, cwd, env) {
  const result = await run(process.execPath, [program, ...args], {
    cwd,
    env: { TSPKG_HOME: store, SOURCE_DATE_EPOCH: '1', ...env },
  });
  expect(result.status, result.stderr).toBe(0);
  return result;
}

async function make() {
  await buildRelease(RELEASE, release);
  registry = await startVerdaccio();
  const old = (...args) => call(OLD, args, project, { ...downloads, npm_config_userconfig: registry.npmrc });
  writeFiles(project, { ...FILES, 'tspkg.toml': `targets = ["${TINY_TARGET}"]\nrecipes = "recipes"\n` });
  await old('add', 'own');
  await old('run', '--', 'make');
  const signer = (await old('keygen', key)).stdout.trim();
  for (const to of [cache, 'npm:@prebuilt']) await old('publish', '--only-used', '--key', key, '--to', to);
  await old('bundle', '--only-used', bundle);
  return { TSPKG_CACHE_KEYS: signer };
}

beforeEach(async (context) => {
  await needCommit(context, RELEASE);
  made ??= make();
  await made;
});

afterAll(() => registry?.stop());

const checkout = () =>
  folderWith({ ...FILES, 'tspkg.toml': read(project, 'tspkg.toml'), 'tspkg.lock': read(project, 'tspkg.lock') });

/** Installs a new checkout with today's tspkg, then builds and runs its program. */
async function expectNothingBuilt(args, env) {
  const cwd = checkout();
  const installed = await call(CLI, ['install', ...args], cwd, env);
  const used = await call(CLI, ['run', '--', 'sh', '-c', 'make -s && ./app'], cwd, env);
  expect(used.stdout).toBe('cbf43926');
  expect(installed.stderr + used.stderr).not.toMatch(/^(re)?buil(t|ding) /m);
  expect(read(cwd, 'tspkg.lock')).toBe(read(project, 'tspkg.lock'));
  return cwd;
}

describe("with nothing built and the lock left as it is, today's tspkg installs from its", () => {
  test('store, also after a gc', async () => {
    await expectNothingBuilt(STRICT, { TSPKG_OFFLINE: '1' });
    await call(CLI, ['store', 'gc'], project);
    await call(CLI, ['store', 'verify'], project);
    await expectNothingBuilt(STRICT, { TSPKG_OFFLINE: '1' });
  });

  test('folder cache', async () => {
    const env = { ...(await made), ...downloads, TSPKG_HOME: folderWith(), TSPKG_CACHE: cache, TSPKG_OFFLINE: '1' };
    const cwd = await expectNothingBuilt(STRICT, env);
    const again = await call(CLI, ['publish', '--only-used', '--key', key, '--to', cache], cwd, env);
    expect(again.stderr).not.toMatch(/^published (own|zlib|make|the sysroot)/m);
  });

  test('npm cache', async () => {
    const npm = { TSPKG_CACHE: 'npm:@prebuilt', npm_config_userconfig: registry.npmrc };
    await expectNothingBuilt(['--frozen', '--no-build'], {
      ...(await made),
      ...downloads,
      ...npm,
      TSPKG_HOME: folderWith(),
    });
  });

  test('bundle', async () => {
    await expectNothingBuilt([...STRICT, '--from', bundle], { TSPKG_HOME: folderWith(), TSPKG_OFFLINE: '1' });
  });
});

test("a launcher of its environment gets a tool from today's tspkg", async () => {
  const cwd = checkout();
  await call(OLD, ['install'], cwd);
  // With that lock's musl, so that no other sysroot is built.
  await call(CLI, ['install'], writeFiles(checkout(), { 'tspkg.toml': `targets = ["${TINY_TARGET}"]\n` }));
  expect(read(store, 'v1/tspkg')).toContain(CLI);
  expect(await succeed(join(cwd, '.tspkg', TINY_TARGET, 'bin/ninja'), ['--version'], { cwd, env: downloads })).toMatch(
    /^1\.\d+/,
  );
});

test('its sysroot for glibc, which has since been corrected, serves with a warning', async () => {
  const cwd = folderWith();
  await call(OLD, ['init', '--target', TINY_TARGET.replace('musl', 'gnu')], cwd);
  const { stderr } = await call(CLI, ['install', ...STRICT], cwd);
  expect(stderr).toMatch(/warning: the sysroot .* earlier tspkg.*`tspkg update`/);
  expect(
    (await run(process.execPath, [CLI, 'update', '--no-build'], { cwd, env: { TSPKG_HOME: store } })).stderr,
  ).toContain('`sysroot-revision 1` is now');
});

test("a change turns its lock into today's format, which it refuses and leaves alone", async () => {
  const cwd = checkout();
  await call(CLI, ['remove', 'own'], cwd);
  const lock = read(cwd, 'tspkg.lock');
  const { status, stderr } = await run(process.execPath, [OLD, 'install'], { cwd, env: { TSPKG_HOME: store } });
  expect([status, stderr, read(cwd, 'tspkg.lock')]).toEqual([1, expect.stringContaining('upgrade tspkg'), lock]);
});

describe('what scripts rely on stays:', () => {
  const both = async (...args) => [(await call(OLD, args, project)).stdout, (await call(CLI, args, project)).stdout];
  const lost = (then, now) => then.filter((each) => !now.includes(each));

  test.each([
    ['tree', '--json'],
    ['why', 'zlib', '--json'],
    ['info', 'own', '--json'],
  ])('the output of %s %s', async (...args) => {
    const [then, now] = await both(...args);
    expect(now).toBe(then);
  });

  // Each now says which CVE the build of musl has always fixed, and its identifier is a hash of all that it says.
  test.each([
    ['cyclonedx', /,\n {2}"vulnerabilities": \[\n.*?"id": "CVE-2025-26519".*?\n {2}\]/s],
    ['spdx', '\\nFixes: CVE-2025-26519'],
  ])('the bill in %s, with one addition', async (format, added) => {
    const [then, now] = (await both('sbom', '--format', format)).map((text) =>
      text.replace(/[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}/, 'UUID'),
    );
    expect(now).toMatch(added);
    expect(now.replace(added, '')).toBe(then);
  });

  test('every command and option', async () => {
    const offered = async (line) => (await both('complete', line)).map((text) => text.match(/^\S+/gm) ?? []);
    const lines = ['tspkg '];
    for (const line of lines) {
      const [then, now] = await offered(line);
      expect(lost(then, now), line).toEqual([]);
      const next = (word) => (['recipe', 'store'].includes(word) ? `${line}${word} ` : `${line}${word} --`);
      if (!line.endsWith('--')) lines.push(...then.map(next));
    }
    expect(lines.length).toBeGreaterThan(25);
  });

  // The makefile that every make was made to read changed what Makefiles mean, and is gone.
  test('every variable, and every file of an environment', async () => {
    const [then, now] = (await both('env', '--format', 'json')).map((text) => JSON.parse(text));
    expect(lost(Object.keys(then), Object.keys(now)).filter((name) => !/^TSPKG_ADDED_|^MAKEFILES$/.test(name))).toEqual(
      [],
    );
    const [before, after] = [then, now].map(({ TSPKG_ROOT }) => pathsUnder(TSPKG_ROOT));
    expect(lost(before, after).filter((path) => !path.startsWith('etc/'))).toEqual([]);
    const [old, today] = [then, now].map(({ TSPKG_ROOT }) =>
      Object.keys(JSON.parse(read(TSPKG_ROOT, 'environment.json'))),
    );
    expect(lost(old, today)).toEqual([]);
  });

  test('every exported name', async () => {
    const script = (root) =>
      `console.log(Object.keys(await import(${JSON.stringify(join(root, 'dist/index.js'))})).join())`;
    const [then, now] = await Promise.all(
      [release, ROOT].map((root) => succeed(process.execPath, ['--input-type=module', '-e', script(root)])),
    );
    expect([then.includes('ensureEnvironment'), lost(then.trim().split(','), now.trim().split(','))]).toEqual([
      true,
      [],
    ]);
  });
});
