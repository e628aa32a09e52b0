// Proves Debian's cross GCC: builds catalogue libraries with it and runs their tests, and runs a Cortex-M program.
// usage: node registry/gcc.js [--library NAME]... [TARGET]...
import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { parse } from 'smol-toml';
import { complaint, withProject, words } from './trial-project.js';

const TARGETS = ['armv7l-linux-gnueabi', 'armv7l-linux-gnueabihf', 'aarch64-linux-gnu', 'arm-none-eabi'];
const LIBRARIES = ['zlib', 'ncurses', 'sqlite'];
const CORTEX_M = `#include <stdio.h>
#if __ARM_ARCH_PROFILE != 'M'
#error not for a Cortex-M
#endif
int main(int count, char **words) { printf("%d\\n", 6 * 7 * count); return 0; }
`;
const BARE_FLAGS = [[], ['--specs=rdimon.specs'], ['--specs=nano.specs'], ['-mcpu=cortex-m0']];

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { library: { type: 'string', multiple: true, default: LIBRARIES } },
});

for (const target of positionals.length > 0 ? positionals : TARGETS) {
  withProject(target, (project) => (target.includes('-none-') ? proveBare : proveLibraries)(project, target));
}

function proveLibraries(project, target) {
  for (const name of values.library) {
    const read = (file) => readFileSync(new URL(`../recipes/${name}/${file}`, import.meta.url), 'utf8');
    const modules = parse(read('recipe.toml')).provides['pkg-config'];
    project.write('test.c', read('test.c'));
    prove(`${name} for ${target}`, [
      () => project.tspkg('add', name, '--target', target, '--toolchain', 'gcc'),
      () =>
        project.tool('cc', 'test.c', ...words(project.tspkg('flags', '--cflags', '--libs', ...modules)), '-o', 'app'),
      () => project.exec('./app'),
    ]);
  }
}

function proveBare(project, target) {
  project.write('test.c', CORTEX_M);
  const answered = (ran) => (ran.stdout === '42\n' ? ran : { ok: false, stderr: `it printed "${ran.stdout}"` });
  for (const flags of BARE_FLAGS) {
    prove(`${['cc', ...flags].join(' ')} for ${target}`, [
      () => project.tspkg('init', '--target', target),
      () => project.tool('cc', ...flags, 'test.c', '-o', 'app'),
      () => answered(project.exec('./app')),
    ]);
  }
}

function prove(what, steps) {
  const last = steps.reduce((result, step) => (result.ok ? step() : result), { ok: true });
  console.log(`${what}: ${last.ok ? 'passes' : `fails: ${complaint(last)}`}`);
  if (!last.ok) process.exitCode = 1;
}
