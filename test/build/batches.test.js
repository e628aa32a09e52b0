// Many files to one process of the compiler.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { planProject } from '../../src/install/plan.ts';
import { viewProject } from '../../src/install/view-project.ts';
import { SHARED_STORE } from '../support/folders.js';
import { tspkg, tspkgOk } from '../support/run.js';
import { storeWithToolchain, tinyAnswer } from '../support/tiny.js';
import { projectWith } from './projects.js';

const NUMBERS = Array.from({ length: 12 }, (_, at) => at + 1);
const PARTS = NUMBERS.map((number) => `part${number}`);

/** Its answer is 78 times FACTOR. Each part has a function of the same name, and a macro that the next must not see. */
const SOURCE = {
  ...Object.fromEntries(
    NUMBERS.map((number) => [
      `part${number}.c`,
      `#ifdef OWN\n#error\n#endif\n#define OWN ${number}\n#include "factor.h"
const char *name${number} = __FILE__ __BASE_FILE__;
static __attribute__((noinline)) int own(void) { return OWN + __COUNTER__; }
int part${number}(void) { return own() * FACTOR; }\n`,
    ]),
  ),
  'tiny.c': `int ${PARTS.map((name) => `${name}(void)`)};\nint tiny(void) { return ${PARTS.join('() + ')}(); }\n`,
  'tiny.h': 'int tiny(void);\n',
};

const INSTALL = 'install = { include = ["tiny.h"]';

const RECIPES = {
  sources: {
    toml: `[build]\nstyle = "sources"\nsources = ["*.c"]\n${INSTALL} }`,
    source: { ...SOURCE, 'factor.h': '#define FACTOR 2\n' },
  },
  make: {
    toml: `[build]\nstyle = "make"\nbatch-after = ["factor.h"]\n${INSTALL}, lib = ["libtiny.a"] }`,
    source: {
      ...SOURCE,
      Makefile: `libtiny.a: $(patsubst %.c,out/%.o,$(sort $(wildcard *.c))) ; $(AR) rc $@ $^
out/%.o: %.c factor.h ; $(CC) $(CFLAGS) -c $< -o $@
factor.h: ; mkdir out && echo '#define FACTOR 2' >$@
`,
    },
  },
};

/** With one job the files go into batches, and with many each has its own process. */
const withJobs = (cwd, jobs, env) => ({ cwd, env: { ...env, TSPKG_JOBS: String(jobs) } });

test.for(Object.keys(RECIPES))('the %s style gives the same files with batches and without', async (style) => {
  const cwd = projectWith({ tiny: RECIPES[style] });
  await tspkgOk(['add', 'tiny'], withJobs(cwd, 1));
  const [{ step }] = planProject(await viewProject({ cwd }))[0].libraries;
  const log = () => readFileSync(join(SHARED_STORE, 'v1/logs', `tiny-${step.key.slice(0, 32)}.log`), 'utf8');
  expect(log()).toMatch(/^\$ .* -cc1 .* part1\.c part10\.c /m);
  // `make -n` prints each command once.
  const mentions = () => log().split('-c part5.c').length - 1;
  const batched = mentions();
  expect(batched).toBe(style === 'make' ? 1 : 0);
  expect(await tinyAnswer(cwd)).toBe('156');
  await tspkgOk(['store', 'verify', '--rebuild', 'tiny'], withJobs(cwd, 16));
  expect(mentions()).toBe(batched + 1);
});

test("a file that fails in a batch is reported by its own command, and a source's object stays", async () => {
  const env = { TSPKG_HOME: await storeWithToolchain() };
  const { toml, source } = RECIPES.sources;
  const bad = projectWith({ tiny: { toml, source: { ...source, 'part3.c': 'no C\n' } } });
  const { stderr } = await tspkg(['add', 'tiny'], withJobs(bad, 1, env));
  expect(stderr).toMatch(/ {2}cc .*-c part3\.c .*\n.*part3\.c:1:1: error/);
  const cwd = projectWith({
    tiny: { toml: toml.replace('"tiny.h"', '"tiny.h", "part2.o"'), source: { ...source, 'part2.o': 'shipped' } },
  });
  await tspkgOk(['add', 'tiny'], withJobs(cwd, 1, env));
  expect(await tspkgOk(['run', '--', 'sh', '-c', 'cat .tspkg/*/include/part2.o'], { cwd, env })).toBe('shipped');
});
