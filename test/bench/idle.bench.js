// Commands that find nothing to do, against a bare start of Node; and the memory of a first install.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { localLibrary } from '../recipe/recipes.js';
import { folderWith } from '../support/folders.js';
import { tspkgOk } from '../support/run.js';
import { bareNode, medians, PLAIN_NODE } from './measure.js';

const ADD = ['add', 'ncurses', '--target', 'armv7l-linux-musleabi'];

const PEAK = `process.on('exit', () => require('node:fs').writeFileSync('peak', String(process.resourceUsage().maxRSS)));`;

export default async function idle(row) {
  const cwd = folderWith({ 'peak.cjs': PEAK });
  const TSPKG_HOME = folderWith({}, 'store');
  const began = performance.now();
  await tspkgOk(ADD, { cwd, env: { TSPKG_HOME, NODE_OPTIONS: '--require ./peak.cjs' } });
  row({ what: '`add ncurses` for ARM from an empty store', value: (performance.now() - began) / 1000 });
  const value = (Number(readFileSync(join(cwd, 'peak'), 'utf8')) * 1024) / 1e6;
  row({ what: "The peak memory of tspkg's process in it", value, unit: 'MB', atMost: 300 });

  const commands = ['install', 'flags', 'env'];
  const env = { ...PLAIN_NODE, TSPKG_HOME, TSPKG_OFFLINE: '1' };
  // For two seconds after a change, a file's times are not trusted.
  await sleep(2100);
  const [baseline, ...times] = await medians(
    [bareNode, ...commands.map((name) => () => tspkgOk([name], { cwd, env }))],
    41,
  );
  for (const [index, name] of commands.entries()) {
    row({ what: `\`${name}\` with nothing to do / bare Node`, value: times[index], baseline, atMost: 1.5 });
  }

  const own = folderWith({
    ...localLibrary('one', 1),
    'tspkg.toml': `targets = ["${ADD.at(-1)}"]\nrecipes = "recipes"\n`,
  });
  await tspkgOk(['add', 'one'], { cwd: own, env });
  await sleep(2100);
  const [node, local] = await medians([bareNode, () => tspkgOk(['install'], { cwd: own, env })], 41);
  row({
    what: '`install` with a `recipes` folder and a local source / bare Node',
    value: local,
    baseline: node,
    atMost: 1.6,
  });
}
