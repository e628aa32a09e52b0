import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { hashOf, tarballOf } from '../support/archives.js';
import { folderWith, writeFiles } from '../support/folders.js';
import { tspkg, tspkgOk } from '../support/run.js';
import { TINY_TARGET } from '../support/tiny.js';
import { needTools } from '../support/tools.js';
import { built, projectWith, refusal } from './projects.js';

const ARM = 'armv7l-linux-musleabi';
const APP = '#include <stdio.h>\n#include <half.h>\nint main(void) { printf("%.2f", half(5)); }\n';
const HEADER = 'double half(double);\n';
const archives = {};

beforeAll(async () => {
  const cwd = folderWith({ 'half.c': 'double half(double x) { return x / 2; }\n' });
  await tspkgOk(['init', '--target', ARM, '--target', TINY_TARGET], { cwd });
  const fpu = '-mfpu=vfpv3 -mfloat-abi=';
  const kinds = { soft: [ARM, ''], softfp: [ARM, `${fpu}softfp`], hard: [ARM, `${fpu}hard`], host: [TINY_TARGET, ''] };
  for (const [kind, [target, flags]] of Object.entries(kinds)) {
    await tspkgOk(['run', '--target', target, '--', 'sh', '-c', `$CC ${flags} -c half.c && $AR rc ${kind}.a half.o`], {
      cwd,
    });
    archives[kind] = readFileSync(join(cwd, `${kind}.a`));
  }
});

function vendor(kind, more = {}) {
  return {
    toml: '[build]\nstyle = "prebuilt"',
    source: { 'include/half.h': HEADER, 'lib/libhalf.a': archives[kind], ...more },
  };
}

async function answer(cwd, target) {
  writeFiles(cwd, { 'app.c': APP });
  const libs = (await tspkgOk(['flags', '--libs', '--target', target], { cwd })).trim();
  await tspkgOk(['run', '--target', target, '--', 'sh', '-c', `$CC app.c ${libs} -o app`], { cwd });
  return tspkgOk(['exec', '--target', target, './app'], { cwd });
}

test("a vendor's archive for each target gets a .pc file, and links", async (context) => {
  needTools(context, 'qemu-arm');
  const sdk = (kind) => tarballOf({ 'api/half.h': HEADER, 'out/libhalf.a': archives[kind], 'EULA.txt': 'Ours.\n' });
  const origin = (target, kind) => `{ target = "${target}", file = "${kind}.tgz", hash = "${hashOf(sdk(kind))}" }`;
  const cwd = folderWith({
    'tspkg.toml': `targets = ["${ARM}", "${TINY_TARGET}"]\nrecipes = "recipes"\n`,
    'recipes/half/soft.tgz': sdk('soft'),
    'recipes/half/host.tgz': sdk('host'),
    'recipes/half/recipe.toml': `summary = "Halves"\nlicense = "LicenseRef-vendor"
[build]\nstyle = "prebuilt"\nlicenses = ["EULA.txt"]\ninstall = { include = ["api/*"], lib = ["out/*.a"] }
[[versions]]\nversion = "2.0"\norigins = [${origin('armv7l-*', 'soft')}, ${origin(TINY_TARGET, 'host')}]\n`,
  });
  await tspkgOk(['add', 'half', '--no-build'], { cwd });
  for (const target of [ARM, TINY_TARGET]) expect(await answer(cwd, target)).toBe('2.50');
  const { stderr } = await tspkg(['init', '--target', 'wasm32-wasi'], { cwd });
  expect(stderr).toContain('half 2.0 has no origin for wasm32-wasi');
});

test("a vendor's own .pc file is made to move, and the shared twin of an archive is left out", async () => {
  const pc =
    'prefix=/opt/sdk\nName: h\nDescription: h\nVersion: 3\nCflags: -I/opt/sdk/include\nLibs: -L${prefix}/lib -lhalf\n';
  const { cwd, root, read } = await built(
    vendor('host', { 'lib/pkgconfig/half.pc': pc, 'lib/libhalf.so.3': 'shared' }),
  );
  expect(read('lib/pkgconfig/half.pc')).not.toContain('/opt');
  expect(existsSync(join(root, 'lib/libhalf.so.3'))).toBe(false);
  expect(await answer(cwd, TINY_TARGET)).toBe('2.50');
});

test('a library for another machine or float ABI is refused, and one that needs an FPU is warned of', async () => {
  expect(await refusal(vendor('host'), ARM)).toMatch(/lib\/libhalf.a\(half.o\) is 64-bit \w+ ELF, not 32-bit arm ELF/);
  expect(await refusal(vendor('hard'), ARM)).toContain('lib/libhalf.a(half.o) is hard-float, not soft-float');
  const { status, stderr } = await tspkg(['add', 'one'], { cwd: projectWith({ one: vendor('softfp') }, [ARM]) });
  expect([status, stderr]).toEqual([0, expect.stringContaining('lib/libhalf.a of one was compiled for an FPU')]);
});
