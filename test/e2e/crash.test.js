import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { parseLock } from '../../src/project/lockfile.ts';
import { folderWith, ROOT } from '../support/folders.js';
import { CLI, run, tspkg, tspkgOk } from '../support/run.js';
import { serveFiles } from '../support/server.js';
import { storeWithToolchain, TINY_MANIFEST, TINY_TARGET, tinyAnswer, tinyProject } from '../support/tiny.js';

const POINTS = 50;

async function setUp() {
  const served = {};
  const server = await serveFiles(served);
  const env = { TSPKG_HOME: await storeWithToolchain(), TSPKG_ORIGINS: 'url' };
  return { served, ...server, env };
}

test(`after kill -9 at any of ${POINTS} points, the next run succeeds at once`, async () => {
  const { served, url, env } = await setUp();
  const addWatched = (cwd, more) =>
    run(process.execPath, ['--import', join(ROOT, 'test/support/die-at.js'), CLI, 'add', 'tiny'], {
      cwd,
      env: { ...env, ...more },
    });
  const CALLS_FILE = join(folderWith(), 'calls');
  for (const answer of [1000, 1001])
    expect((await addWatched(tinyProject(served, url, answer), { CALLS_FILE })).status).toBe(0);
  const calls = JSON.parse(readFileSync(CALLS_FILE, 'utf8'));

  // Each step of a download, of unpacking, of starting a compiler and of saving the project, and a seeded draw of the rest.
  const phases = [/\/download$/, /^writeSync .*\/tiny\.[ch]$/, /^spawn/, /\.tspkg\.toml\.new/, /\.tspkg\.lock\.new/];
  for (const phase of phases)
    expect(
      calls.some((call) => phase.test(call)),
      String(phase),
    ).toBe(true);
  const points = new Set(calls.flatMap((call, index) => (phases.some((phase) => phase.test(call)) ? [index + 1] : [])));
  for (const point of fc.sample(fc.noBias(fc.integer({ min: 1, max: calls.length })), { seed: 9, numRuns: 1000 })) {
    if (points.size < POINTS) points.add(point);
  }
  expect(points.size).toBe(POINTS);

  for (const point of points) {
    const cwd = tinyProject(served, url, point);
    const where = `at ${calls[point - 1]}`;
    expect((await addWatched(cwd, { DIE_AT: point })).signal, where).toBe('SIGKILL');
    const manifest = readFileSync(join(cwd, 'tspkg.toml'), 'utf8');
    expect([TINY_MANIFEST, `${TINY_MANIFEST}\n[dependencies]\ntiny = "^1.0.0"\n`], where).toContain(manifest);
    if (existsSync(join(cwd, 'tspkg.lock'))) parseLock(readFileSync(join(cwd, 'tspkg.lock'), 'utf8'));

    const next = await tspkg(['add', 'tiny'], { cwd, env });
    expect(next, where).toMatchObject({ status: 0, stderr: expect.not.stringContaining('waiting') });
    expect(readdirSync(cwd).sort(), where).toEqual(['.tspkg', 'recipes', 'tspkg.lock', 'tspkg.toml']);
    const program = 'int tiny(void); int main(void) { return tiny() % 256; }';
    const script = `.tspkg/${TINY_TARGET}/bin/cc -xc - -ltiny -o app && ./app`;
    expect((await run('sh', ['-c', script], { cwd, input: program })).status, where).toBe(point % 256);
  }
  await tspkgOk(['store', 'verify'], { env });
  await tspkgOk(['store', 'gc'], { env });
  expect(readdirSync(join(env.TSPKG_HOME, 'v1/tmp'))).toEqual([]);
});

test('Ctrl-C ends what a build started, and leaves the project as it was', async () => {
  const { served, url, env } = await setUp();
  const build = 'prepare = [["sh", "-c", "sleep 600 & echo $! >pid; wait"]]';
  const written = async () =>
    Number((await run('sh', ['-c', 'cat v1/tmp/*/*/work/src/pid'], { cwd: env.TSPKG_HOME })).stdout);
  const cwd = tinyProject(served, url, 1, { build });
  const adding = tspkg(['add', 'tiny'], { cwd, env });
  const pid = await vi.waitUntil(written, { timeout: 120_000, interval: 200 });
  adding.child.kill('SIGINT');
  expect((await adding).signal).toBe('SIGINT');
  const state = () => (existsSync(`/proc/${pid}`) ? readFileSync(`/proc/${pid}/stat`, 'utf8').split(' ')[2] : 'Z');
  await vi.waitUntil(() => state() === 'Z', 30_000);
  expect(readdirSync(cwd).sort()).toEqual(['recipes', 'tspkg.toml']);
  expect(readdirSync(join(env.TSPKG_HOME, 'v1/tmp'))).toEqual([]);
});

test('eight installs at once download and build a library once', async () => {
  const { served, url, asked, env } = await setUp();
  const projects = Array.from({ length: 8 }, () => tinyProject(served, url, 8));
  const results = await Promise.all(projects.map((cwd) => tspkg(['add', 'tiny'], { cwd, env })));
  expect(results.map(({ status }) => status)).toEqual(Array(8).fill(0));
  expect(asked).toEqual(['/8.tgz']);
  expect(results.filter(({ stderr }) => /^built tiny/m.test(stderr))).toHaveLength(1);
  expect(await tinyAnswer(projects[7], { env })).toBe('8');
});
