import { lstatSync, mkdirSync, readdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { ifExists, randomName, removeAll } from '../base/files.ts';
import { ownName } from './owner.ts';
import type { Store } from './store.ts';

/** Removes something from the store by one rename, so that a crash leaves no half of it under its name. */
export function discard(store: Store, path: string): void {
  const trash = store.path('tmp', `${ownName()}-${randomName()}`);
  mkdirSync(store.path('tmp'), { recursive: true });
  ifExists(() => renameSync(path, trash));
  removeAll(trash);
}

/** The bytes of the files under a path. With `own`, those that are hard links to other files count for nothing. */
export function sizeOf(path: string, own = false): number {
  const stats = ifExists(() => lstatSync(path));
  if (!stats?.isDirectory()) return stats?.isFile() && !(own && stats.nlink > 1) ? stats.size : 0;
  return (ifExists(() => readdirSync(path)) ?? []).reduce((sum, name) => sum + sizeOf(join(path, name), own), 0);
}
