import { existsSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { errorMessage } from '../base/errors.ts';
import { ifExists, listFolder, removeAll } from '../base/files.ts';
import { hashFile } from '../base/hash-file.ts';
import { discard } from './discard.ts';
import { allResults, resultTable } from './results.ts';
import { type Store, shortName } from './store.ts';
import { hashListing, listTree } from './tree.ts';

/** Something in the store that is not what it was when it came. */
export interface Damage {
  readonly title: string;
  readonly path: string;
  readonly faults: readonly string[];
  /** Takes it out, so that it counts as a miss. */
  remove(): void | Promise<void>;
}

/** Reads every download, tree and environment, and compares it with its hash. */
export async function verifyStore(store: Store, signal?: AbortSignal): Promise<{ checked: number; damage: Damage[] }> {
  const results = await allResults(store);
  const titles = new Map([...results.values()].map(({ tree, title }) => [shortName(tree), title]));
  const damage: Damage[] = [];
  let checked = 0;
  const check = async (
    area: 'blobs' | 'trees' | 'envs',
    what: string,
    faultsOf: (path: string) => Promise<string[]>,
  ) => {
    for (const name of listFolder(store.path(area))) {
      signal?.throwIfAborted();
      const path = store.path(area, name);
      const faults = await faultsOf(path).catch((error) => [errorMessage(error)]);
      const remove = () => {
        discard(store, path);
        removeAll(store.path('listings', name));
      };
      // What a gc took meanwhile is not damaged.
      if (faults.length > 0 && existsSync(path)) damage.push({ title: titles.get(name) ?? what, path, faults, remove });
      checked++;
    }
  };
  await check('blobs', 'a download', blobFaults);
  await check('trees', 'a tree', (path) => treeFaults(store, path));
  await check('envs', 'an environment', async (path) => differences(storedListing(store, path), await listTree(path)));
  for (const [key, { title, tree }] of results) {
    const path = store.treePath(tree);
    if (existsSync(path) || !(await resultTable(store).get(key))) continue;
    damage.push({ title, path, faults: ['its folder is missing'], remove: () => resultTable(store).delete(key) });
  }
  return { checked, damage };
}

async function blobFaults(path: string): Promise<string[]> {
  const expected = basename(path).replace('-', ':');
  const actual = await hashFile(path, expected);
  return actual === expected ? [] : [`its hash is now ${actual}`];
}

/** A tree's name is its proof. The stored listing only helps to name the files. */
async function treeFaults(store: Store, path: string): Promise<string[]> {
  const listing = await listTree(path);
  if (shortName(hashListing(listing)) === basename(path)) return [];
  const faults = differences(storedListing(store, path), listing);
  return faults.length > 0 ? faults : ['its contents no longer have its hash'];
}

function storedListing(store: Store, path: string): string[] | undefined {
  return ifExists(() => readFileSync(store.path('listings', basename(path)), 'utf8'))
    ?.split(/(?<=\n)/)
    .filter(Boolean);
}

/** What has become of each path of one listing in another. */
export function differences(before: readonly string[] | undefined, after: readonly string[]): string[] {
  if (!before) return [];
  const byPath = (lines: readonly string[]) => new Map(lines.map((line) => [(JSON.parse(line) as string[])[0], line]));
  const [was, is] = [byPath(before), byPath(after)];
  return [...new Set([...was.keys(), ...is.keys()])].flatMap((path) => {
    if (was.get(path) === is.get(path)) return [];
    return `${path} ${!is.has(path) ? 'is missing' : was.has(path) ? 'has changed' : 'was added'}`;
  });
}
