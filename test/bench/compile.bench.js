// One small file to an object, by the environment's `cc` and by `zig cc`.
import { join } from 'node:path';
import { folderWith, writeFiles } from '../support/folders.js';
import { succeed, tspkgOk } from '../support/run.js';
import { medians } from './measure.js';
import { downloads, HELLO, unpackZig } from './zig-cc.js';

const TARGET = 'armv7l-linux-musleabi';

export default async function (row) {
  const zigEnv = await unpackZig((await downloads(TARGET)).archives);
  const cwd = folderWith();
  await tspkgOk(['init', '--target', TARGET], { cwd });
  const args = ['-O2', '-c', 'hello.c', '-o', 'hello.o'];
  const compilers = [
    () => succeed(join(cwd, '.tspkg', TARGET, 'bin', 'cc'), args, { cwd }),
    () => succeed('zig', ['cc', '-target', 'arm-linux-musleabi', ...args], { cwd, env: zigEnv }),
  ];
  // The file is new each time, as after an edit; else `zig cc` would answer from its cache.
  let edits = 0;
  const afterEdit = (compile) => () => {
    writeFiles(cwd, { 'hello.c': `${HELLO['hello.c']}int edit = ${edits++};\n` });
    return compile();
  };
  const [value, baseline] = await medians(compilers.map(afterEdit), 41);
  row({ what: 'Compile one small file: `cc` / `zig cc`', value, baseline, atMost: 0.65 });
}
