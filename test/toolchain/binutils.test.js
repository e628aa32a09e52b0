import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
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
  },
);

// The compiler makes objects for any CPU with no sysroot.
test.for(['aarch64', 'armv7', 'i686', 'mipsel', 'powerpc64le', 'riscv64', 's390x', 'x86_64'])(
  'they read and write the objects and archives of %s',
  async (arch) => {
    const { tool, read } = await targetProject('x86_64-linux-musl', FILES);
    const triple = `--target=${arch}-linux-musl${arch === 'armv7' ? 'eabihf' : ''}`;
    await tool('cc', triple, '-g', '-c', 'answer.c');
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
  expect(['strip', 'objcopy', 'windres'].map(bin).filter(existsSync)).toEqual([]);
});
