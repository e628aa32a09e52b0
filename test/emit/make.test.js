import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { needTools } from '../support/tools.js';
import { ARM, acrossChanges, chainProject, example, FOLLOWED, PATHS, PIXEL } from './projects.js';

const INCLUDE = `include .tspkg/${ARM}/tspkg.mk\n`;

test('the example builds and runs', async (context) => {
  needTools(context, 'make', 'qemu-arm');
  expect(await (await example('make')).sh('make -s check')).toMatch(PIXEL);
});

describe.for(PATHS)('with %s', ([, options]) => {
  test.for([
    ['that includes tspkg.mk', `${INCLUDE}app: app.o\n`, 'make'],
    ['that is untouched, recurses and names gcc', 'CC = gcc\nall:\n\t@$(MAKE) app\n', 'tspkg run -- make'],
  ])('a Makefile %s follows each change, and then rests', async ([, Makefile, make], context) => {
    needTools(context, 'make', 'qemu-arm');
    const made = await chainProject({ Makefile }, options());
    expect(await acrossChanges(made, `${make} -s; tspkg exec ./app`)).toEqual(FOLLOWED);
    expect(await made.sh(make)).toMatch(/up to date|Nothing to be done/);
  });
});

test('a change remakes no file but objects and programs', async (context) => {
  needTools(context, 'make');
  const Makefile = 'app: app.o\napp.o: config.h tool.sh\nconfig.h:\n\techo default > $@\n';
  const made = await chainProject({ Makefile, 'config.h': 'mine', 'tool.sh': '#!/bin/sh\n' });
  await made.sh('chmod +x tool.sh; tspkg run -- make; tspkg add base@^2; tspkg run -- make');
  expect(readFileSync(join(made.cwd, 'config.h'), 'utf8')).toBe('mine');
});

test("tspkg.mk keeps the Makefile's flags, however they are set, and its first goal", async (context) => {
  needTools(context, 'make');
  const made = await chainProject({
    Makefile: `${INCLUDE}CFLAGS ?= -O1 -Wall\nLDLIBS = -lmine\nfirst: second\nsecond:\n\t@echo $(CFLAGS) / $(LDLIBS)\n`,
    'old.o': '\0',
  });
  const flags = (await made.tspkg('flags', '--cflags')).trim();
  const libs = '-lmine -ltop -lmiddle -lbase -lm';
  expect(await made.sh('make')).toBe(`-O1 -Wall ${flags} / ${libs}\n`);
  expect(await made.sh('make CFLAGS=-g')).toBe(`-g ${flags} / ${libs}\n`);
});

test('make stops in a shell that entered the environment before a change', async () => {
  const made = await chainProject({ Makefile: 'all: app\n' });
  const output = await made.fails('eval "$(tspkg env)"; make; tspkg add base@^2; make');
  expect(output).toMatch(/this shell is still in the earlier environment/);
  expect(output).toMatch(/\*\*\* the libraries have changed since this shell entered/);
});
