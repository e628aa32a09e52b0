// Node, Zig, CMake and Ninja for Windows, under Wine.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CLI, run, tspkgOk } from '../../test/support/run.js';
import { code, compareWithOurs, expectSame, mirrorTools, newProject, unpackNode, ZLIB_PROGRAM } from './common.js';

const TARGET = 'x86_64-windows-gnu';

const BUILT_PROGRAM = `#include <cjson/cJSON.h>
#include <ini.h>
#include <stdio.h>
#include <vorbis/codec.h>
static int show(void *user, const char *section, const char *name, const char *value) {
  return printf("%s %d %.4s\\n", name, cJSON_GetArraySize(cJSON_Parse(value)), vorbis_version_string());
}
int main(void) { return ini_parse_string("list = [1, 2, 3]", show, 0); }
`;

export async function windows(folder) {
  const [node, store, cache] = ['node', 'a store', 'cache'].map((name) => join(folder, name));
  // Node opens no connection under Wine 8, so all files come from this host's store.
  const mirror = join((await tspkgOk(['store', 'path'])).trim(), 'v1', 'blobs');
  const env = {
    WINEPREFIX: join(folder, 'prefix'),
    WINEDEBUG: '-all',
    WINEDLLOVERRIDES: 'mscoree,mshtml,winedbg.exe,winemenubuilder.exe=',
    WINEPATH: `Z:${node}/bin`,
    TSPKG_HOME: `Z:${store}`,
    TSPKG_ORIGINS: 'file',
    TSPKG_MIRROR: `Z:${mirror}`,
  };
  // Under Wine, Node cannot write to a pipe of Linux's.
  const wine = async (cwd, args, more = {}) => {
    const log = join(folder, 'output');
    const script = 'wine "$@" </dev/null >"$0" 2>&1';
    const { status } = await run('sh', ['-c', script, log, ...args], { cwd, env: { ...env, ...more } });
    return {
      status,
      output: readFileSync(log, 'utf8')
        .replaceAll('\r', '')
        .replace(/^(it looks like|multiarch|execute|apt-get) .*\n/gm, ''),
    };
  };
  const tspkg = async (cwd, args) => {
    const { status, output } = await wine(cwd, ['node', `Z:${CLI}`, ...args]);
    if (status !== 0) throw new Error(`tspkg ${args.join(' ')} ended with ${status}\n${output}`);
    return output;
  };
  const buildAndRun = async (cwd, libraries) => {
    await tspkg(cwd, ['run', 'cc', 'main.c', '-o', 'main.exe', ...libraries]);
    return tspkg(cwd, ['exec', 'main.exe']);
  };
  try {
    if (!existsSync(node)) await unpackNode('win-x64', node);
    await wine(folder, ['winecfg', '-v', 'win10']);
    const unused = join(folder, 'unused');
    const refused = await wine(newProject(join(folder, 'refused'), {}), ['node', `Z:${CLI}`, 'add', 'libffi'], {
      TSPKG_HOME: `Z:${unused}`,
    });
    if (
      !/libffi .* cannot be built on Windows[\s\S]*TSPKG_CACHE/.test(refused.output) ||
      existsSync(join(unused, 'v1/blobs'))
    )
      throw new Error(`libffi was not refused before any download:\n${refused.output}`);

    // The sysroot is among these. Wine cannot build it, since Zig's own compiler locks files in a way that Wine lacks.
    const cached = newProject(join(folder, 'cached'), { 'main.c': ZLIB_PROGRAM });
    await tspkgOk(['add', 'zlib', '--target', TARGET], { cwd: cached });
    await tspkgOk(['publish', '--only-used', '--to', cache], { cwd: cached });
    env.TSPKG_CACHE = `Z:${cache}`;
    await mirrorTools(['zig', 'cmake', 'ninja'], 'win32-x64', 'pypi', mirror);
    const hello = newProject(join(folder, 'hello & more'), {
      'main.c': '#include <stdio.h>\nint main(void) { return printf("%d\\n", 6 * 7) < 0; }\n',
    });
    await tspkg(hello, ['init']);
    expectSame(await buildAndRun(hello, []), '42');

    const copy = newProject(
      join(folder, 'cached-copy'),
      Object.fromEntries(
        ['main.c', 'tspkg.toml', 'tspkg.lock'].map((name) => [name, readFileSync(join(cached, name))]),
      ),
    );
    await tspkg(copy, ['install', '--frozen', '--no-build']);
    expectSame(await buildAndRun(copy, ['-lz']), 'there and back');

    const built = newProject(join(folder, 'built'), { 'main.c': BUILT_PROGRAM });
    const add = ['add', 'inih', 'cjson', 'libvorbis', '--target', TARGET];
    await tspkgOk(add, { cwd: newProject(join(folder, 'sources'), {}) });
    await code.withSession({}, (session) =>
      code.fetchSource(session, code.builtinCatalog().get('pkgconf').versions[0].source),
    );
    await tspkg(built, add);
    expectSame(await buildAndRun(built, ['-linih', '-lcjson', '-lvorbis', '-logg']), 'list 3 Xiph');
    return await compareWithOurs(built, store, folder);
  } finally {
    await run('sh', ['-c', 'wineserver -k'], { env });
  }
}
