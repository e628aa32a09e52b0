import { expect, test } from 'vitest';
import { findTool, needTools } from '../support/tools.js';
import { ARM, bareProject, spacedStore } from './projects.js';

const ENTER = `. .tspkg/${ARM}/env.sh`;

test("the host's GCC, named by its path, finds the host's assembler and linker", async (context) => {
  needTools(context, 'cc');
  expect(await (await bareProject()).sh(`${ENTER}; ${findTool('cc')} hello.c -o hello; ./hello`)).toBe('hello\n');
});

test("on a host with no compiler, a helper is built with tspkg's own", async () => {
  const Makefile = 'HOSTCC = gcc\nall:\n\t$(HOSTCC) hello.c -o hello\n\t./hello\n';
  const made = await bareProject({ Makefile }, { env: spacedStore() });
  const utilities = 'mkdir few; for name in sh awk find grep touch tr xargs; do ln -s "$(command -v $name)" few; done';
  expect(await made.sh(`${utilities}; PATH=$PWD/few; ${ENTER}; make -s`)).toBe('hello\n');
});

test("the user's own choice of a default is kept, and ours is taken back", async () => {
  const made = await bareProject();
  for (const enter of [ENTER, 'eval "$(tspkg env)"']) {
    const script = `export HOSTCC=mine; ${enter}; HOSTCXX=later; ${enter}; echo $HOSTCC $HOSTCXX \${BUILD_CC##*/}`;
    expect(await made.sh(script)).toBe('mine later cc-for-build\n');
  }
});

test.for(['c89', 'c99', 'clang'])('%s compiles for the target', async (name) => {
  const made = await bareProject();
  expect(await made.sh(`${ENTER}; ${name} -dM -E hello.c | grep -c 'define __arm__ '`)).toBe('1\n');
});

test("an install step strips with the target's tool, and leaves the host's cache of libraries alone", async (context) => {
  needTools(context, 'qemu-arm');
  const script = `${ENTER}; cc -g hello.c -o hello; install -s hello small; ! cmp -s hello small; ldconfig -p 2>&1`;
  expect(await (await bareProject()).sh(`${script}; tspkg exec ./small`)).toMatch(/^tspkg: .*skipped.*\nhello\n$/);
});

test.for([
  ['the shell', `${ENTER}; make -s`, ''],
  ['tspkg.mk', 'make -s', `include .tspkg/${ARM}/tspkg.mk\n`],
])(
  "through %s, bindgen's flags show an unconfigured clang the target and its headers",
  async ([, make, include], context) => {
    needTools(context, 'make');
    const made = await bareProject({ Makefile: `${include}all:\n\tprintenv BINDGEN_EXTRA_CLANG_ARGS\n` });
    const clang = `$(grep -o '/[^ ]*/zig clang' .tspkg/${ARM}/bin/cc | head -n 1)`;
    const macros = await made.sh(`flags=$(${make}); eval "${clang} $flags -dM -E hello.c"`);
    expect(['__arm__', '__GLIBC__', 'BUFSIZ'].map((name) => macros.includes(`#define ${name} `))).toEqual([
      true,
      false,
      true,
    ]);
  },
);
