// A build from source with the sandbox and without it: one of long commands, and the worst kind, of many short ones.
import { functionSource, projectWith } from '../build/projects.js';
import { folderWith } from '../support/folders.js';
import { CLI, succeed, tspkgOk } from '../support/run.js';
import { TINY_TARGET } from '../support/tiny.js';

const ROUNDS = 5;

export default async function (row) {
  const source = Object.assign({}, ...Array.from({ length: 60 }, (_, at) => functionSource(`f${at}`, at)));
  const toml = '[build]\nstyle = "sources"\nsources = ["*.c"]\ninstall = { include = ["*.h"] }';
  const builds = [
    ['zlib', 'zlib', folderWith({ 'tspkg.toml': `targets = ["${TINY_TARGET}"]\n` })],
    ['60 one-line files', 'small', projectWith({ small: { toml, source } })],
  ];
  for (const [what, name, cwd] of builds) {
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
