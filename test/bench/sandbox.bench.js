// A build from source with the sandbox and without it: one of long commands, and the worst kind, of many short ones.
import { folderWith } from '../support/folders.js';
import { CLI, succeed, tspkgOk } from '../support/run.js';

const ROUNDS = 5;

const TARGET = `${{ x64: 'x86_64', arm64: 'aarch64' }[process.arch]}-linux-musl`;

const SMALL = `summary = "Many files"
license = "MIT"
build = { style = "sources", sources = ["*.c"] }
versions = [{ version = "1", origins = [{ folder = "source" }] }]
`;

export default async function (row) {
  const files = Array.from({ length: 60 }, (_, at) => [
    `recipes/small/source/f${at}.c`,
    `int f${at}(void) { return 0; }`,
  ]);
  const cwd = folderWith({
    'tspkg.toml': `targets = ["${TARGET}"]\nrecipes = "recipes"\n`,
    'recipes/small/recipe.toml': SMALL,
    'recipes/small/source/LICENSE': 'Free for any use.\n',
    ...Object.fromEntries(files),
  });
  for (const [name, what] of Object.entries({ zlib: 'zlib', small: '60 one-line files' })) {
    await tspkgOk(['add', name], { cwd });
    const times = { require: [], off: [] };
    for (let round = 0; round < ROUNDS; round++)
      for (const mode of Object.keys(times)) times[mode].push(await rebuildSeconds(name, cwd, mode));
    const [value, baseline] = Object.values(times).map((each) => each.sort((a, b) => a - b)[Math.floor(ROUNDS / 2)]);
    row({ what: `Build ${what}: in the sandbox / without`, value, baseline, atMost: 1.05 });
  }
}

/** CPU time, with that of all its commands. The sandbox waits for nothing, and the clock varies by more than 5%. */
async function rebuildSeconds(name, cwd, TSPKG_SANDBOX) {
  const command = [process.execPath, CLI, 'store', 'verify', '--rebuild', name];
  const output = await succeed('sh', ['-c', '"$@" && times', 'sh', ...command], { cwd, env: { TSPKG_SANDBOX } });
  const children = [...output.matchAll(/(\d+)m([\d.]+)s/g)].slice(-2);
  return children.reduce((sum, [, minutes, seconds]) => sum + 60 * minutes + Number(seconds), 0);
}
