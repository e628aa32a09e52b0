import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { builtinCatalog } from '../../src/recipe/catalog.ts';
import { Store } from '../../src/store/store.ts';
import { folderWith, SHARED_STORE, writeFiles } from '../support/folders.js';
import { succeed, tspkgOk } from '../support/run.js';

export const HELLO = { 'hello.c': '#include <stdio.h>\nint main(void) { return puts("hello") < 0; }\n' };

export const ARM = { target: 'armv7l-linux-musleabi', zigName: 'arm-linux-musleabi' };

/**
 * Fetches a target's toolchain and some libraries ahead, so that no network is timed. Gives Zig's archives, the variables
 * of an empty store that needs no network, and a function that unpacks a library's source.
 */
export async function downloads(target, libraries = []) {
  const cwd = folderWith();
  await tspkgOk(['init', '--target', target], { cwd });
  if (libraries.length > 0) await tspkgOk(['add', ...libraries], { cwd });
  const store = new Store(SHARED_STORE);
  const origin = builtinCatalog()
    .get('zig')
    .versions[0].source.origins.find(({ npm }) => npm);
  const archives = [origin, ...origin.with].map(({ hash, into = '.' }) => ({ file: store.blobPath(hash), into }));
  const emptyStore = () => ({
    TSPKG_HOME: folderWith({}, 'store'),
    TSPKG_MIRROR: join(archives[0].file, '..'),
    TSPKG_OFFLINE: '1',
  });
  const unpackSource = async (name) => {
    const { origins } = builtinCatalog().get(name).versions[0].source;
    const archive = origins.map(({ hash }) => store.blobPath(hash)).find(existsSync);
    const folder = folderWith({}, name);
    await succeed('tar', ['xf', archive, '--strip-components=1', '-C', folder]);
    return folder;
  };
  return { archives, emptyStore, unpackSource };
}

/** Unpacks Zig as a person would, and gives the variables that put it on PATH with a cache of its own. */
export async function unpackZig(archives) {
  const root = folderWith({}, 'zig');
  for (const { file, into } of archives) {
    await succeed('tar', ['xzf', file, '--strip-components=1', '-C', writeFiles(join(root, into), {})]);
  }
  const cache = join(root, 'cache');
  return { PATH: `${join(root, 'bin')}:${process.env.PATH}`, ZIG_GLOBAL_CACHE_DIR: cache, ZIG_LOCAL_CACHE_DIR: cache };
}
