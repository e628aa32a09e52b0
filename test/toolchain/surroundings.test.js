import { chmodSync, readdirSync, realpathSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { folderWith, SHARED_STORE, writeFiles } from '../support/folders.js';
import { run, succeed } from '../support/run.js';
import { needTools } from '../support/tools.js';
import { toolchainProject } from './project.js';

const TARGET = 'x86_64-linux-musl';
const NUMBERS = Array.from({ length: 16 }, (_, index) => index);

/** Root may write anywhere, so it hands the work to nobody, where that user can reach the compiler. */
async function ordinaryUser(program) {
  const nobody = { uid: 65534, gid: 65534, cwd: '/' };
  return process.getuid() === 0 && (await run('test', ['-x', program], nobody)).status === 0 ? nobody : {};
}

test('make -j16 compiles with a read-only home, source folder and store', async () => {
  const project = await toolchainProject(TARGET);
  await project.ok('make --version');
  const bin = join(realpathSync(project.root), 'bin');
  const source = folderWith({
    ...Object.fromEntries(NUMBERS.map((n) => [`f${n}.c`, `int f${n}(void) { return ${n}; }\n`])),
    'main.c': `#include <stdio.h>\nint ${NUMBERS.map((n) => `f${n}(void)`)};
      int main(void) { printf("%d\\n", ${NUMBERS.map((n) => `f${n}()`).join(' + ')}); }\n`,
    Makefile: `$(OUT)/app: $(patsubst %.c,$(OUT)/%.o,$(wildcard *.c))\n\tcc $^ -o $@\n$(OUT)/%.o: %.c\n\tcc -c $< -o $@\n`,
  });
  const [home, out] = ['home', 'out'].map((name) => writeFiles(join(dirname(source), name), {}));
  const modes = { [dirname(source)]: 0o755, [source]: 0o555, [home]: 0o555, [out]: 0o777 };
  for (const [folder, mode] of Object.entries(modes)) chmodSync(folder, mode);
  onTestFinished(() => chmodSync(source, 0o755));
  const before = readdirSync(source);

  const env = { HOME: home, XDG_CACHE_HOME: home, PATH: bin };
  await succeed(join(bin, 'make'), ['-j16', `OUT=${out}`], {
    ...(await ordinaryUser(join(bin, 'cc'))),
    cwd: source,
    env,
  });
  symlinkSync(join(out, 'app'), join(project.cwd, 'app'));
  expect(await project.exec('app')).toBe('120\n');
  expect([readdirSync(source), readdirSync(home)]).toEqual([before, []]);
});

test('the C++ runtime is asked for only by a link that names it, on the command line or in a file', async () => {
  const project = await toolchainProject('x86_64-linux-gnu.2.17', { files: { plain: '"-lm"', cxx: '"-lc++"' } });
  const trace = async (...args) => {
    const script = await succeed('sed', ['s/^ *\\[ -e .*/echo asked; exit/', join(project.root, 'bin/ld')]);
    return (await run('sh', ['-c', script, 'ld', '--version', ...args], { cwd: project.cwd })).stdout;
  };
  for (const word of ['-lc++', '-lstdc++', '@cxx']) expect(await trace(word)).toBe('asked\n');
  for (const word of ['-lm', '@plain']) expect(await trace(word)).toMatch(/^LLD/);
  expect(await project.try('c++ -c cxx.cpp')).toMatchObject({ status: 0, stderr: '' });
});

test('a store with spaces in its path compiles and links', async (context) => {
  needTools(context, 'qemu-arm');
  await toolchainProject('armv7l-linux-musleabi');
  const home = join(folderWith(), 'a store with spaces');
  symlinkSync(SHARED_STORE, home);
  const project = await toolchainProject('armv7l-linux-musleabi', { env: { TSPKG_HOME: home } });
  expect(await project.ok('cc -print-prog-name=ld')).toContain(home);
  await project.ok('cc system.c -o app');
  expect(await project.exec('app')).toBe('ok\n');
});
