import { beforeEach, expect, test } from 'vitest';
import { targetProject } from '../../support/target-project.js';
import { needTools } from '../../support/tools.js';

const TARGET = 'x86_64-windows-gnu';

const ANSWER = 'int counter = 40; int answer(void) { return ++counter; }';
const CALLER = `#include <stdio.h>
extern int counter; int answer(void);
int main(void) { answer(); printf("%d", counter + 1); }`;

beforeEach((context) => needTools(context, 'wine'));

test("a DLL exports its own functions and data, and none of the runtime's", async () => {
  const library = `#include <pthread.h>\n${ANSWER} pthread_t self(void) { return pthread_self(); }`;
  const project = await targetProject(TARGET, { 'answer.c': library, 'main.c': CALLER });
  const flags = '-Wl,--enable-auto-image-base,--out-implib,libanswer.dll.a,--output-def,answer.def';
  await project.tool('cc', '-shared', 'answer.c', '-o', 'answer.dll', flags);
  expect(project.read('answer.def', 'utf8').match(/(?<=^ +)\w+/gm)).toEqual(['answer', 'counter', 'self']);
  await project.tool('cc', 'main.c', '-L.', '-lanswer');
  expect(project.read('a.exe').includes('answer.dll')).toBe(true);
  expect(await project.output('a.exe')).toBe('42');
});

test('a .def file chooses the exports, and dlltool makes an import library of it', async () => {
  const files = { 'answer.c': ANSWER, 'main.c': CALLER, 'a.def': 'LIBRARY a.dll\nEXPORTS\nanswer\ncounter DATA\n' };
  const project = await targetProject(TARGET, files);
  await project.tool('cc', '-shared', 'answer.c', 'a.def', '-o', 'a.dll');
  await project.tool('dlltool', '-d', 'a.def', '-l', 'liba.a');
  await project.tool('cc', 'main.c', 'liba.a');
  expect(await project.output('a.exe')).toBe('42');
});

test.for([
  ['-municode', 'int wmain(int argc, wchar_t **argv) { return argv[1][0] == 0xe9 ? 7 : 1; }'],
  ['-mwindows', 'int WINAPI WinMain(HINSTANCE self, HINSTANCE old, LPSTR line, int show) { return 7; }'],
  ['-flto', 'int main(void) { return 7; }'],
  ['-fstack-protector-all', 'int main(void) { volatile char big[99999]; big[0] = 7; return big[0]; }'],
])('%s', async ([flag, source]) => {
  const project = await targetProject(TARGET, { 'main.c': `#include <windows.h>\n${source}` });
  await project.tool('cc', '-O2', flag, 'main.c');
  expect(await project.exec(['a.exe', 'é'], { env: { LC_ALL: 'C.UTF-8' } })).toMatchObject({ status: 7 });
});

test('windres compiles resources, with the headers of the target', async () => {
  const project = await targetProject(TARGET, {
    'my app.rc': `#include <windows.h>\nSTRINGTABLE { IDOK, GREETING }`,
    'main.c': `#include <windows.h>\n#include <stdio.h>
      int main(void) { char text[20] = ""; LoadStringA(NULL, IDOK, text, sizeof text); fputs(text, stdout); }`,
  });
  await project.tool('windres', '-DGREETING=\\"hello\\"', '-O', 'coff', 'my app.rc', 'resources.o');
  await project.tool('cc', 'main.c', 'resources.o');
  await project.tool('strip', 'a.exe');
  expect(await project.output('a.exe')).toBe('hello');
});

test('a C++ DLL exports its functions unasked, and its exceptions reach the program', async () => {
  const project = await targetProject(TARGET, {
    'thrower.cpp': '#include <stdexcept>\nvoid thrower() { throw std::runtime_error("caught"); }',
    'main.cpp': `#include <cstdio>\n#include <exception>\nvoid thrower();
      int main() { try { thrower(); } catch (const std::exception &error) { std::printf("%s", error.what()); } }`,
  });
  await project.tool('c++', '-shared', 'thrower.cpp', '-o', 'thrower.dll');
  await project.tool('cc', 'main.cpp', '-L.', '-lthrower', '-lstdc++');
  expect(await project.output('a.exe')).toBe('caught');
});
