// Real build systems against the targets whose `ld` is a script: each passes options that the script must know.

import { describe, expect, test } from 'vitest';
import { folderWith } from '../support/folders.js';
import { succeed, tspkgOk } from '../support/run.js';
import { needTools } from '../support/tools.js';
import { toolchainProject } from './project.js';
import { canRun } from './proofs.js';

const files = {
  'answer.c': 'int answer(void) { return 42; }',
  'main.c': 'int answer(void); int main(void) { return answer() != 42; }',
  'meson.build': `project('answer', 'c')
kind = host_machine.system() == 'wasi' ? 'static_library' : 'shared_library'
answer = build_target('answer', 'answer.c', target_type: kind, version: '1.2.3')
test('answers', executable('app', 'main.c', link_with: answer))
`,
  'CMakeLists.txt': `cmake_minimum_required(VERSION 3.20)
project(answer C)
enable_testing()
add_library(answer answer.c)
set_target_properties(answer PROPERTIES VERSION 1.2.3)
add_executable(app main.c)
target_link_libraries(app answer)
add_test(NAME answers COMMAND app)
`,
};

describe.for(['x86_64-windows-gnu', 'wasm32-wasi', 'aarch64-macos'])('%s', (target) => {
  async function runner(context) {
    if (target.includes('windows')) needTools(context, 'wine');
    const { cwd, root } = await toolchainProject(target, { files });
    return { root, run: (...words) => tspkgOk(['run', '--', ...words], { cwd }) };
  }

  test('Meson', async (context) => {
    needTools(context, 'meson');
    const { root, run } = await runner(context);
    await run('meson', 'setup', 'build', '--buildtype=release', `--cross-file=${root}/meson.ini`);
    expect(await run('ninja', '-C', 'build')).toMatch(/Linking target app/);
    if (canRun(target)) expect(await run('meson', 'test', '-C', 'build', '-t', '0')).toMatch(/^Ok: +1 *$/m);
  });

  test('CMake', async (context) => {
    const { root, run } = await runner(context);
    const shared = `-DBUILD_SHARED_LIBS=${target.includes('wasi') ? 'OFF' : 'ON'}`;
    await run('cmake', '-B', 'build', '-GNinja', shared, '--toolchain', `${root}/toolchain.cmake`);
    expect(await run('ninja', '-C', 'build')).toMatch(/Linking C executable app/);
    if (canRun(target)) expect(await run('ctest', '--test-dir', 'build')).toContain('100% tests passed');
  });
});

test('cgo for Windows', async (context) => {
  needTools(context, 'go', 'wine');
  const source = `package main
// #cgo LDFLAGS: -lws2_32
// #include <winsock2.h>
import "C"
import "os"
func main() { if C.htons(1) == 256 { os.Stdout.WriteString("swapped") } }
`;
  // Go's runtime needs this function of Windows, which Wine 8.0 lacks.
  const random = `#include <windows.h>
BOOLEAN NTAPI SystemFunction036(void *bytes, ULONG count);
__declspec(dllexport) BOOL WINAPI ProcessPrng(BYTE *bytes, SIZE_T count) { return SystemFunction036(bytes, count); }
`;
  const system = 'drive_c/windows/system32';
  const env = { WINEPREFIX: folderWith({ [`${system}/.keep`]: '' }) };
  const { cwd, ok, exec } = await toolchainProject('x86_64-windows-gnu', {
    files: { 'go/main.go': source, 'go/go.mod': 'module app', 'random.c': random },
    env,
  });
  await ok(['cc', '-shared', 'random.c', '-ladvapi32', '-o', `${env.WINEPREFIX}/${system}/bcryptprimitives.dll`]);
  await tspkgOk(['run', '--', 'go', 'build', '-o', '../app.exe'], { cwd: `${cwd}/go` });
  expect(await exec('app.exe')).toBe('swapped');
  expect(await succeed('go', ['version', 'app.exe'], { cwd })).toMatch(/^app\.exe: go1/);
});
