import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tspkg, tspkgOk } from '../support/run.js';
import { targetProject } from '../support/target-project.js';
import { needTools } from '../support/tools.js';

const FILES = {
  'main.c': `#include <stdio.h>\nint answer(void);\nint main(void) { printf("%d", answer()); }`,
  'answer.c': 'int answer(void) { return 42; }',
};

test.for(['armv7l-linux-musleabi', 'x86_64-linux-gnu'])(
  'a stripped program for %s still runs',
  async (target, context) => {
    needTools(context, 'qemu-arm');
    const { tool, read, output } = await targetProject(target, FILES);
    await tool('cc', '-g', 'main.c', 'answer.c', '-o', 'app');
    expect(await tool('nm', 'app')).toMatch(/ T answer$/m);
    await tool('objcopy', '--only-keep-debug', '--compress-debug-sections', 'app', 'app.debug');
    await tool('strip', 'app');
    await tool('objcopy', '--add-gnu-debuglink=app.debug', 'app');
    expect([read('app').includes('answer'), read('app').includes('app.debug')]).toEqual([false, true]);
    expect(await tool('nm', '-l', 'app.debug')).toMatch(/ T answer\t.*answer\.c:1$/m);
    expect(await tool('size', 'app')).toMatch(/text\s+data\s+bss/);
    expect(await output('./app')).toBe('42');
    const address = /^(\w+) T answer$/m.exec(await tool('nm', 'app.debug'))[1];
    expect(await tool(`${target}-addr2line`, '-e', 'app.debug', address)).toMatch(/answer\.c:1$/m);
    expect(await tool(`${target}-readelf`, '-h', 'app')).toMatch(/Machine: +(ARM|.*X86-64)$/m);
    expect(await tool('strings', 'app')).toContain('app.debug');
    expect(await tool('c++filt', '_Z6answerv')).toBe('answer()\n');
  },
);

// The compiler makes objects for any CPU with no sysroot.
test.for(['aarch64', 'armv7', 'i686', 'mipsel', 'powerpc64le', 'riscv64', 's390x', 'x86_64'])(
  'they read and write the objects and archives of %s',
  async (arch) => {
    const { tool, read } = await targetProject('x86_64-linux-musl', FILES);
    const triple = `--target=${arch}-linux-musl${arch === 'armv7' ? 'eabihf' : ''}`;
    await tool('cc', triple, '-g', '-c', 'answer.c');
    expect(await tool('objdump', '-d', 'answer.o')).toMatch(/<answer>:\n.*\t[a-z]+.*[\s,#$](42|0x2a)\b/s);
    await tool('objcopy', '--redefine-sym', 'answer=renamed', 'answer.o');
    await tool('ar', 'rc', 'libanswer.a', 'answer.o');
    await tool('strip', '--strip-debug', 'libanswer.a');
    expect(await tool('nm', 'libanswer.a')).toMatch(/ T renamed$/m);
    expect(read('libanswer.a').includes('.debug_info')).toBe(false);
  },
);

test('an environment has only those that know its files', async () => {
  const { tool, bin } = await targetProject('aarch64-macos', FILES);
  await tool('cc', '-c', 'answer.c');
  expect(await tool('nm', 'answer.o')).toMatch(/ T _answer$/m);
  expect(['strip', 'objcopy', 'windres', 'readelf'].map(bin).filter(existsSync)).toEqual([]);
});

test.for([
  ['armv7l-linux-musleabi', ['-march=armv7-a', '-EL', '-meabi=5'], 'mov r0, #VALUE\nbx lr'],
  ['x86_64-linux-gnu', ['--64'], 'movl $VALUE, %eax\nret'],
])("as for %s takes GNU's options, several files and its input", async ([target, machine, code], context) => {
  needTools(context, 'qemu-arm');
  const head = '.globl answer\n.type answer, %function\nanswer:\n';
  const files = { ...FILES, 'head.s': head, 'the body.s': '.include "code.s"\n', 'inc/code.s': `${code}\n` };
  const { cwd, tool, attempt, output } = await targetProject(target, files);
  const flags = [...machine, '--noexecstack', '--gdwarf-5', '-I', 'inc', '--defsym'];
  await tool(`${target}-as`, ...flags, 'VALUE=7', 'head.s', 'the body.s', '-o', 'answer.o');
  await tool('cc', '-fno-integrated-as', 'main.c', 'answer.o', '-o', 'app');
  expect(await output('./app')).toBe('7');
  await tspkgOk(['run', '--', 'as', ...flags, 'VALUE=8'], { cwd, input: `${head}${code}\n` });
  await tool('cc', 'main.c', 'a.out', '-o', 'app');
  expect(await output('./app')).toBe('8');
  expect((await attempt('as', '--no-such-option', 'head.s')).stderr).toContain('--no-such-option');
});

test("under a lock from before objdump, scripts keep the host's until an update", async () => {
  const { cwd } = await targetProject('x86_64-linux-musl');
  const file = join(cwd, 'tspkg.lock');
  const old = readFileSync(file, 'utf8').replace(/^\[.*binutils-inspect.*\n(.+\n)*\n?|^binutils-inspect = .*\n/gm, '');
  writeFileSync(file, old);
  const objdump = () => tspkg(['run', '--', 'objdump', '--version'], { cwd });
  expect(await tspkgOk(['run', '--', 'sh', '-c', 'command -v objdump || true'], { cwd })).not.toContain('/envs/');
  expect(readFileSync(file, 'utf8')).toBe(old);
  await tspkgOk(['update', 'binutils-inspect'], { cwd });
  expect((await objdump()).stdout).toContain('2.44');
});
