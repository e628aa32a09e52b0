// A build from source with the sandbox and without it: one of long commands, and the worst kind, of many short ones.
import { functionSource, projectWith } from '../build/projects.js';
import { folderWith } from '../support/folders.js';
import { tspkgOk } from '../support/run.js';
import { TINY_TARGET } from '../support/tiny.js';
import { medians } from './measure.js';

export default async function (row) {
  const source = Object.assign({}, ...Array.from({ length: 60 }, (_, at) => functionSource(`f${at}`, at)));
  const toml = '[build]\nstyle = "sources"\nsources = ["*.c"]\ninstall = { include = ["*.h"] }';
  const builds = [
    ['zlib', 'zlib', folderWith({ 'tspkg.toml': `targets = ["${TINY_TARGET}"]\n` })],
    ['60 one-line files', 'small', projectWith({ small: { toml, source } })],
  ];
  for (const [what, name, cwd] of builds) {
    await tspkgOk(['add', name], { cwd });
    const rebuild = (TSPKG_SANDBOX) => () =>
      tspkgOk(['store', 'verify', '--rebuild', name], { cwd, env: { TSPKG_SANDBOX } });
    const [value, baseline] = await medians(['require', 'off'].map(rebuild), 7);
    row({ what: `Build ${what}: in the sandbox / without`, value, baseline, atMost: 1.05 });
  }
}
