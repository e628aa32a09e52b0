import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { checkFile } from '../../src/commands/check/check.ts';
import { parseTarget } from '../../src/model/target/target.ts';
import { run, succeed, tspkg, tspkgOk } from '../support/run.js';
import { needTools } from '../support/tools.js';
import { toolchainProject } from './project.js';

const [MUSL, ARM, GLIBC, WINDOWS, WASI] = [
  'x86_64-linux-musl',
  'armv7l-linux-musleabi',
  'x86_64-linux-gnu',
  'x86_64-windows-gnu',
  'wasm32-wasi',
];

const HEADERS = 'poll stdio stdlib string strings sys/select sys/socket unistd wchar'.split(' ');

const files = {
  'hello.c': '#include <stdio.h>\nint main(void) { return puts("hello") < 0; }\n',
  'empty.c': '',
  // It needs every protection that leaves a trace only where it is needed.
  'all.c': `#include <stdio.h>
#include <string.h>
int main(int argc, char **argv) { char big[9000]; return puts(strcpy(big, argv[argc - 1])) < 0; }\n`,
  // A table of pointers is relocated, and must be read-only after that.
  'relro.c': `static const char *const table[] = {"a", "b"};
int main(void) { const char **volatile at = (const char **)table; *at = 0; return 0; }\n`,
  'index.cpp': '#include <array>\nint main(int argc, char **) { std::array<int, 1> a[2]{}; return a[0][argc]; }\n',
  'usual.c': `#define _FORTIFY_SOURCE 2
${HEADERS.map((name) => `#include <${name}.h>\n`).join('')}
#if !defined __cplusplus && __STDC_VERSION__ < 202311
#pragma clang diagnostic ignored "-Wstrict-prototypes"
#pragma clang diagnostic ignored "-Wdeprecated-non-prototype"
char *strcpy();
#elif defined __cplusplus
template <class R, class... A> void deduce(R (*)(A...)) {}
void use() { deduce(read); }
#endif
__typeof__(read) *reader = read;
void *(*copier)(void *, const void *, size_t) = memcpy;
int main(void) { char text[4]; return sprintf(text, "%d", 1) != 1; }\n`,
  'alone.c': `void fill(char *to) { *to = 7; }
void _start(void) { char text[64]; void (*volatile call)(char *) = fill; call(text); __asm__("syscall" : : "a"(60), "D"(+text[0])); }\n`,
  'canary.c':
    '#include <stdio.h>\nextern void *__stack_chk_guard;\nint main(void) { printf("%p", __stack_chk_guard); }\n',
  'cleanup.c': `#include <pthread.h>
#include <stdio.h>
static void say(int *value) { printf("cleaned %d", *value); }
static void *work(void *arg) { __attribute__((cleanup(say))) int value = 7; pthread_exit(arg); }
int clean(void) { pthread_t thread; return pthread_create(&thread, 0, work, 0) || pthread_join(thread, 0); }\n`,
  'clean.c': 'int clean(void);\nint main(void) { return clean(); }\n',
  'off.rsp': '"-ffreestanding"',
  'tables.ld': 'SECTIONS { .table : { KEEP(*(.table)) } } INSERT AFTER .text;',
};

const projects = {};
const found = (target, file) => checkFile(join(projects[target].cwd, file), parseTarget(target)).hardening;
const start = (target, ...args) => tspkg(['exec', ...args], { cwd: projects[target].cwd });

beforeAll(async () => {
  for (const target of [MUSL, ARM, GLIBC, WINDOWS, WASI]) projects[target] = await toolchainProject(target, { files });
});

describe.each([MUSL, ARM, GLIBC])('a program for %s', (target) => {
  async function signalOf(context, line, ...args) {
    if (target === ARM) needTools(context, 'qemu-arm');
    await projects[target].ok(`${line} -o app`);
    return (await start(target, './app', ...args)).signal;
  }

  test('is stopped where a function would overrun its buffer, and only there', async (context) => {
    if (target === ARM) needTools(context, 'qemu-arm');
    await projects[target].ok('cc -O2 -Wall -Wextra -Werror overflow.c -o overflow');
    expect(await projects[target].exec('overflow')).toBe('');
  });

  test('is stopped by its canary', async (context) => {
    const smashed = await signalOf(context, 'cc -O2 smash.c', 'x');
    expect([smashed, (await start(target, './app')).stdout]).toEqual([expect.stringMatching(/^SIG/), '1\n']);
  });

  test('cannot write to its relocated data', async (context) => {
    expect(await signalOf(context, 'cc relro.c')).toBe('SIGSEGV');
    expect(await signalOf(context, 'cc relro.c -Wl,-z,norelro')).toBe(null);
  });
});

test('libc++ checks an index, unless the caller chooses another mode', async () => {
  const compile = (flag) => projects[MUSL].ok(`c++ -O1 -Werror -S -o - index.cpp ${flag}`.trim());
  expect(await compile('')).toContain('ud2');
  expect(await compile('-D_LIBCPP_HARDENING_MODE=_LIBCPP_HARDENING_MODE_NONE')).not.toContain('ud2');
});

test.for([MUSL, GLIBC])('check finds each protection for %s, and agrees with readelf', async (target, context) => {
  needTools(context, 'readelf');
  await projects[target].ok('cc -O2 all.c -o all');
  expect(found(target, 'all')).toEqual({
    ...{ pie: 'yes', relro: 'yes', nonExecutableStack: 'yes', stackProtector: 'yes', stackClash: 'yes' },
    ...{ fortify: 'yes', branchProtection: target === MUSL ? 'partial' : 'yes', buildId: 'yes' },
  });
  const off = '-fno-stack-protector -fno-stack-clash-protection -U_FORTIFY_SOURCE -no-pie';
  await projects[target].ok(`cc -O2 all.c ${off} -Wl,-z,norelro,-z,execstack,--build-id=none -o none`);
  expect(found(target, 'none')).toMatchObject({
    ...{ pie: 'no', relro: 'no', nonExecutableStack: 'no', stackProtector: 'none found', stackClash: 'none found' },
    ...{ fortify: 'none found', buildId: 'no' },
  });
  const signs = [/Type: +DYN/, /GNU_RELRO/, /GNU_STACK.* RW /, /__stack_chk_fail/, /Build ID/];
  for (const file of ['all', 'none']) {
    const listing = await succeed('readelf', ['-hlnsW', file], { cwd: projects[target].cwd });
    expect(signs.map((sign) => sign.test(listing))).toEqual(signs.map(() => file === 'all'));
  }
});

// qemu enforces BTI, and Debian 13's unwinder needs it wherever it lands.
test('for AArch64, plain C is marked for BTI, and code with cleanups runs however it is linked', async (context) => {
  needTools(context, 'qemu-aarch64');
  const target = 'aarch64-linux-gnu.2.41';
  projects[target] = await toolchainProject(target, { files });
  const { ok, exec } = projects[target];
  await ok('cc -O2 hello.c -o hello');
  expect([found(target, 'hello').branchProtection, await exec('hello')]).toEqual(['yes', 'hello\n']);
  await ok('cc -O2 -fexceptions -fPIC -c cleanup.c');
  await ok('cc -O2 -fexceptions -flto -c cleanup.c -o bitcode.o');
  await ok('ar rc libwhole.a cleanup.o');
  await ok('ar rcT libthin.a cleanup.o');
  await ok('cc -shared cleanup.o -o libshared.so');
  for (const input of ['cleanup.o', 'bitcode.o', '-L. -lwhole', 'libthin.a', './libshared.so']) {
    await ok(`cc -O2 clean.c ${input} -o clean`);
    expect(await exec('clean'), input).toBe('cleaned 7');
  }
  expect(found(target, 'libshared.so').branchProtection).toBe('partial');
});

test('check does not guess at a stripped static program, and knows lazy binding', async () => {
  await projects[MUSL].ok('cc -O2 -s all.c -o stripped');
  expect(found(MUSL, 'stripped')).toMatchObject({ stackProtector: 'unknown', fortify: 'yes', relro: 'yes' });
  await projects[GLIBC].ok('cc hello.c -Wl,-z,lazy -o lazy');
  expect(found(GLIBC, 'lazy').relro).toBe('partial');
});

test.for([
  ['-O2', '3', true],
  ['-O0', undefined, true],
  ['-O2 -O0', undefined, true],
  ['-O2 -D_FORTIFY_SOURCE=1', '1', true],
  ['-O2 -Wp,-U_FORTIFY_SOURCE,-D_FORTIFY_SOURCE=2', '2', true],
  ['-O2 -U_FORTIFY_SOURCE', undefined, true],
  ['-O2 -fsanitize=kernel-address', undefined, true],
  ['-O2 -fno-stack-protector', '3', false],
  ['-O2 -ffreestanding', undefined, false],
  ['-O2 -nostdinc', undefined, false],
  ['-O2 -target bpf', '3', false],
  ['-O2 --target=aarch64-linux-gnu', '3', false],
  ['-O2 --target=x86_64-unknown-linux-gnu', '3', true],
  ['-O2 @off.rsp', undefined, false],
  ['-O2 -fstack-protector-strong -ffreestanding', undefined, true],
])(
  'with %s, _FORTIFY_SOURCE is %s and the stack protector is %s, with no warning',
  async ([flags, level, hasCanary]) => {
    const { stdout, stderr } = await projects[GLIBC].try(`cc ${flags} -dM -E empty.c`);
    const seen = [/ _FORTIFY_SOURCE (.*)/.exec(stdout)?.[1], stdout.includes('__SSP_STRONG__'), stderr];
    expect(seen).toEqual([level, hasCanary, '']);
  },
);

test.for(['-std=c89', '-std=c23 -D_GNU_SOURCE', '-std=c11 -D_POSIX_C_SOURCE=1', '-xc++'])(
  "with %s, a source may set the level itself, declare musl's checked functions and take their address",
  (flags) => projects[MUSL].ok(`cc -O2 -Wall -Wextra -pedantic -Werror ${flags} -fsyntax-only usual.c`),
);

test('a program with no C library links and runs, and its layout is left alone', async () => {
  await projects[MUSL].ok('cc -O2 -nostdlib alone.c -o alone');
  expect((await run('./alone', [], { cwd: projects[MUSL].cwd })).status).toBe(7);
  expect(found(MUSL, 'alone')).toMatchObject({ pie: 'no', buildId: 'no' });
});

test('an archive that is not position-independent gives an ordinary program, and a note that names it', async () => {
  const project = projects[MUSL];
  await project.ok('cc -fno-pic -c hello.c -o fixed.o');
  await project.ok('ar rc libvendor.a fixed.o');
  const { status, stderr } = await project.try('cc -L. -lvendor -o fixed');
  expect([status, stderr]).toEqual([0, expect.stringMatching(/^ld: note: fixed is not a PIE, .*libvendor\.a.*\n$/)]);
  expect(await project.exec('fixed')).toBe('hello\n');
  expect(found(MUSL, 'fixed')).toMatchObject({ pie: 'no', relro: 'yes', buildId: 'yes' });
  expect((await project.try('cc -L. -lvendor -no-pie -o fixed')).stderr).toBe('');
  expect((await project.try('cc -L. -lvendor -static-pie -o fixed')).status).toBe(1);
  expect((await project.try('cc empty.c -o fixed')).stderr).toContain('undefined symbol: main');
});

test.for([
  ['-Wl,--image-base=0x10000000', 'no'],
  ['-Wl,-T,tables.ld', 'yes'],
  ['-static', 'yes'],
])('with %s, whether a static program is a PIE: %s', async ([flag, pie]) => {
  await projects[MUSL].ok(`cc hello.c ${flag} -o placed`);
  expect([await projects[MUSL].exec('placed'), found(MUSL, 'placed').pie]).toEqual(['hello\n', pie]);
});

test('`hardening = false` and `small` turn it off, and the macro still works', async () => {
  const settings = 'profile.release.hardening = false';
  const { cwd, ok, exec } = await toolchainProject(MUSL, { files, settings });
  const protections = () => checkFile(join(cwd, 'app'), parseTarget(MUSL)).hardening;
  const none = { pie: 'no', relro: 'no', stackProtector: 'none found', fortify: 'none found', buildId: 'no' };
  await ok('cc -O2 all.c -o app');
  expect(protections()).toMatchObject(none);
  await ok('cc -O2 -D_FORTIFY_SOURCE=3 overflow.c -o app');
  expect(await exec('app')).toBe('');
  await tspkgOk(['run', '--profile', 'small', '--', 'cc', 'all.c', '-o', 'app'], { cwd });
  expect(protections()).toMatchObject(none);
});

test('a Windows program has checked functions, and a canary that differs in each run', async (context) => {
  needTools(context, 'wine');
  const project = projects[WINDOWS];
  for (const name of ['overflow', 'smash', 'canary']) await project.ok(`cc -O2 ${name}.c -o ${name}.exe`);
  for (const name of ['strncat', 'heap']) {
    expect((await start(WINDOWS, 'overflow.exe', name, '8')).status).toBe(0);
    expect((await start(WINDOWS, 'overflow.exe', name, '9')).stderr).toContain('buffer overflow detected');
  }
  expect((await start(WINDOWS, 'smash.exe', 'x')).stderr).toContain('stack smashing detected');
  expect(await project.exec('canary.exe')).not.toBe(await project.exec('canary.exe'));
  expect(Object.values(found(WINDOWS, 'overflow.exe')).filter(Boolean)).toEqual(Array(5).fill('yes'));
});

test('a WASI program is stopped by its canary', async () => {
  await projects[WASI].ok('cc -O2 smash.c -o smash');
  expect((await start(WASI, './smash', 'x')).stderr).toContain('__stack_chk_fail');
});
