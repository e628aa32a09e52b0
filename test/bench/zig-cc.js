import { join } from 'node:path';
import { importSource } from '../../scripts/import-source.js';
import { folderWith, SHARED_STORE, writeFiles } from '../support/folders.js';
import { succeed, tspkgOk } from '../support/run.js';

export const HELLO = { 'hello.c': '#include <stdio.h>\nint main(void) { return puts("hello") < 0; }\n' };

/** The downloads of a target's toolchain, fetched ahead so that no network is timed: their folder, and Zig's archives. */
export async function downloads(target) {
  await tspkgOk(['init', '--target', target], { cwd: folderWith() });
  const { builtinCatalog, Store } = await importSource('src/recipe/catalog.ts', 'src/store/store.ts');
  const store = new Store(SHARED_STORE);
  const origin = builtinCatalog()
    .get('zig')
    .versions[0].source.origins.find(({ npm }) => npm);
  const archives = [origin, ...origin.with].map(({ hash, into = '.' }) => ({ file: store.blobPath(hash), into }));
  return { folder: join(archives[0].file, '..'), archives };
}

/** Unpacks Zig as a person would, and returns a function that runs `zig cc` with a cache of its own. */
export async function unpackZig(archives) {
  const root = folderWith({}, 'zig');
  for (const { file, into } of archives) {
    await succeed('tar', ['xzf', file, '--strip-components=1', '-C', writeFiles(join(root, into), {})]);
  }
  const cache = join(root, 'cache');
  const env = { ZIG_GLOBAL_CACHE_DIR: cache, ZIG_LOCAL_CACHE_DIR: cache };
  return (args, cwd) => succeed(join(root, 'bin', 'zig'), ['cc', ...args], { cwd, env });
}
