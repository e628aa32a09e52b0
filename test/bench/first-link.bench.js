// From nothing but the downloaded archives to a linked hello.c, by `zig cc` and by tspkg.
import { join } from 'node:path';
import { folderWith, removeTemporaryFolders } from '../support/folders.js';
import { succeed, tspkgOk } from '../support/run.js';
import { seconds } from './measure.js';
import { downloads, HELLO, unpackZig } from './zig-cc.js';

const ZIG_NAMES = {
  'armv7l-linux-musleabi': 'arm-linux-musleabi',
  'x86_64-windows-gnu': 'x86_64-windows-gnu',
  'wasm32-wasi': 'wasm32-wasi',
};

export default async function (row) {
  for (const [target, zigName] of Object.entries(ZIG_NAMES)) {
    const { folder, archives } = await downloads(target);
    const cwd = folderWith(HELLO);
    const env = { TSPKG_HOME: folderWith({}, 'store'), TSPKG_MIRROR: folder, TSPKG_OFFLINE: '1' };
    const ours = await seconds(async () => {
      await tspkgOk(['init', '--target', target], { cwd, env });
      await succeed(join(cwd, '.tspkg', target, 'bin', 'cc'), ['hello.c', '-o', 'ours'], { cwd, env });
    });
    const theirs = await seconds(async () => {
      const zigCc = await unpackZig(archives);
      await zigCc(['-target', zigName, 'hello.c', '-o', 'theirs'], cwd);
    });
    row({
      what: `First link for ${target}: unpacking and \`zig cc\` / tspkg`,
      value: theirs,
      baseline: ours,
      atLeast: 4,
    });
    removeTemporaryFolders();
  }
}
