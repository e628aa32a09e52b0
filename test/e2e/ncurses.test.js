import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { inspectBinary } from '../../src/binary/inspect.ts';
import { folderWith, writeFiles } from '../support/folders.js';
import { run, tspkgOk } from '../support/run.js';
import { needTools } from '../support/tools.js';

const TARGET = 'armv7l-linux-musleabi';

/** The calls by which ncurses looks for files are bent into the device's folder, so that it sees none of the host's. */
const SCREEN = `#include <ncurses.h>
#include <stdlib.h>
static char inside[4096];
#define BEND(type, name, other) \\
  type __real_##name(const char *, other); \\
  type __wrap_##name(const char *path, other value) { \\
    snprintf(inside, sizeof inside, "%s%s", getenv("DEVICE"), path); \\
    return __real_##name(inside, value); \\
  }
BEND(int, access, int)
BEND(int, __stat_time64, void *)
BEND(FILE *, fopen, const char *)
int main(void) {
  initscr();
  printw("%d columns, %d colours, %.1f", COLS, tigetnum("colors"), COLS / 32.0);
  refresh();
  int key = keypad(stdscr, TRUE) == OK ? getch() : ERR;
  endwin();
  printf("<%s>", keyname(key));
}
`;

const cwd = folderWith({ 'screen.c': SCREEN });
const shell = (command) => tspkgOk(['run', '--', 'sh', '-c', command], { cwd });

beforeAll(async () => {
  await tspkgOk(['add', 'ncurses', '--target', TARGET], { cwd });
  await shell('$CC $CFLAGS screen.c $LDFLAGS -lncurses -Wl,--wrap=access,--wrap=__stat_time64,--wrap=fopen -o screen');
});

/** Runs the program on an ARM with no FPU whose files are `files`. */
function onDevice(files, TERM, input = 'q') {
  const device = folderWith(files);
  const env = {
    TERM,
    DEVICE: device,
    TERMINFO: undefined,
    TERMINFO_DIRS: undefined,
    COLUMNS: undefined,
    LINES: undefined,
  };
  return run('qemu-arm', ['-cpu', 'cortex-a7,vfp=off,neon=off', join(cwd, 'screen')], { env, input });
}

/** A compiled description, as term(5) lays it out, that states only its columns and lines. */
function description(name, columns) {
  const names = Buffer.from(`${name}\0`.padEnd(16, '\0'));
  const shorts = (...values) => Buffer.from(Int16Array.from(values).buffer);
  return Buffer.concat([shorts(0o432, names.length, 0, 3, 0, 0), names, shorts(columns, -1, 24)]);
}

test('the program is static and uses no FPU', () => {
  expect(inspectBinary(readFileSync(join(cwd, 'screen')))).toMatchObject({
    family: 'arm',
    floatAbi: 'soft',
    fpu: false,
  });
});

test.for([
  ['linux', 8],
  ['vt100', -1],
  ['xterm', 8],
  ['xterm-256color', 256],
  ['screen', 8],
  ['tmux', 8],
])('%s works on a device with no terminfo', async ([name, colours], context) => {
  needTools(context, 'qemu-arm');
  const { stdout } = await onDevice({}, name, name === 'linux' ? '\x1b[A' : '\x1bOA');
  expect(stdout).toContain(`80 columns, ${colours} colours, 2.5`);
  expect(stdout).toContain('<KEY_UP>');
});

test('a terminal that is not built in is refused there, though the host knows it', async (context) => {
  needTools(context, 'qemu-arm');
  expect(await onDevice({}, 'rxvt')).toMatchObject({ status: 1, stderr: expect.stringContaining('rxvt') });
  expect((await onDevice({}, 'xterm', '\x7f')).stdout).toContain('<KEY_BACKSPACE>');
});

test.for(['etc', 'lib', 'usr/share', 'usr/lib', 'usr/local/share'])(
  "the device's own /%s/terminfo wins over what is built in",
  async (folder, context) => {
    needTools(context, 'qemu-arm');
    const { stdout } = await onDevice({ [`${folder}/terminfo/x/xterm`]: description('xterm', 123) }, 'xterm');
    expect(stdout).toContain('123 columns');
  },
);

test.for([
  ['curses.h', '-lcurses'],
  ['ncurses.h', '-lncurses -ltinfo'],
  ['ncursesw/curses.h', '-lpanelw -lmenuw -lformw -lncursesw -ltinfow'],
  ['ncursesw/ncurses.h', '$(pkg-config --libs ncursesw panel)'],
  ['ncurses/ncurses.h', '-ltinfo'],
])('<%s> and %s are there', async ([header, libs], context) => {
  needTools(context, 'qemu-arm');
  writeFiles(cwd, {
    'app.c': `#include <stdio.h>\n#include <${header}>\nint main(void) { puts(curses_version()); }\n`,
  });
  await shell(`$CC $CFLAGS -Wall -Werror app.c $LDFLAGS ${libs} -o app`);
  expect(await tspkgOk(['exec', './app'], { cwd })).toMatch(/^ncurses 6\.5/);
});

test('panels, menus, forms and wide characters work, and CMake finds the library', async (context) => {
  needTools(context, 'qemu-arm');
  const outcome = JSON.parse(await tspkgOk(['recipe', 'test', 'ncurses', '--json'], { cwd }));
  expect(outcome).toMatchObject({ status: 'passed', lacks: [] });
});
