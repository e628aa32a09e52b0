import { lstatSync } from 'node:fs';
import { basename } from 'node:path';
import { setImmediate as breathe } from 'node:timers/promises';
import { linkTarget, listFolder, removeAll } from '../base/files.ts';
import { discard, sizeOf } from './discard.ts';
import { findInUse, type InUse } from './in-use.ts';
import { withLock } from './lock.ts';
import { allResults, environmentTable, type Result, resultTable } from './results.ts';
import type { Area, Store } from './store.ts';
import { workFolders } from './workspace.ts';

export interface GcOptions {
  readonly dryRun?: boolean;
  /** Free only as much as brings the store under this many bytes, the oldest first. */
  readonly maxSize?: number;
  readonly signal?: AbortSignal;
}

export interface StoreItem {
  readonly title: string;
  readonly path: string;
  readonly bytes: number;
  readonly time: number;
}

export interface GcReport {
  readonly removed: readonly StoreItem[];
  readonly remainingBytes: number;
}

const AREAS = {
  trees: 'tree',
  envs: 'environment',
  blobs: 'download',
  apt: "Debian's index",
  logs: 'log',
};

/** Frees what no project and no running tspkg uses. */
export async function collectGarbage(store: Store, options: GcOptions = {}): Promise<GcReport> {
  // Before the lock, which needs a little room that a full disk may lack.
  const leftovers = workFolders(store).dead.map((path) => item('the work of a run that died', path));
  if (!options.dryRun) for (const { path } of leftovers) removeAll(path);
  const work = async () => {
    const results = await allResults(store);
    const inUse = await findInUse(store, results);
    const { chosen, remainingBytes } = choose(await listItems(store, results), inUse, options.maxSize);
    if (!options.dryRun) await remove(store, chosen, results, inUse);
    return { removed: [...leftovers, ...chosen], remainingBytes };
  };
  return options.dryRun ? work() : withLock(store.path('locks', 'gc'), work, { signal: options.signal });
}

async function listItems(store: Store, results: ReadonlyMap<string, Result>): Promise<StoreItem[]> {
  const titles = new Map([...results.values()].map(({ tree, title }) => [store.treePath(tree), title]));
  const items: StoreItem[] = [];
  for (const [area, what] of Object.entries(AREAS)) {
    for (const name of listFolder(store.path(area as Area))) {
      const path = store.path(area as Area, name);
      items.push(item(titles.get(path) ?? `${what} ${name.slice(0, 24)}`, path, area === 'envs'));
      await breathe();
    }
  }
  return items.sort((a, b) => a.time - b.time);
}

/** What is unused goes first. Downloads that used things were built from go only to meet a size limit. */
function choose(items: readonly StoreItem[], { used, held, sources }: InUse, maxSize: number | undefined) {
  const free = items.filter(({ path }) => !used.has(path) && !held.has(path));
  const unused = free.filter(({ path }) => !sources.has(path));
  const candidates = maxSize === undefined ? unused : [...unused, ...free.filter(({ path }) => sources.has(path))];
  const chosen: StoreItem[] = [];
  let remainingBytes = items.reduce((sum, { bytes }) => sum + bytes, 0);
  for (const candidate of candidates) {
    if (maxSize !== undefined && remainingBytes <= maxSize) break;
    chosen.push(candidate);
    remainingBytes -= candidate.bytes;
  }
  return { chosen, remainingBytes };
}

async function remove(
  store: Store,
  items: readonly StoreItem[],
  results: ReadonlyMap<string, Result>,
  { abandoned }: InUse,
) {
  const paths = new Set(items.map(({ path }) => path));
  for (const link of listFolder(store.path('links')).map((name) => store.path('links', name))) {
    if (paths.has(store.path('trees', basename(linkTarget(link) ?? '')))) removeAll(link);
  }
  for (const [key, { tree }] of results) if (paths.has(store.treePath(tree))) await resultTable(store).delete(key);
  for (const path of paths) {
    discard(store, path);
    if (path === store.path('envs', basename(path))) {
      await environmentTable(store).delete(basename(path));
      removeAll(store.shimFor(path));
    }
    if ([store.path('envs', basename(path)), store.treePath(basename(path))].includes(path)) {
      removeAll(store.path('listings', basename(path)));
    }
    await breathe();
  }
  for (const record of abandoned) removeAll(record);
}

function item(title: string, path: string, own = false): StoreItem {
  return { title, path, bytes: sizeOf(path, own), time: lstatSync(path, { throwIfNoEntry: false })?.ctimeMs ?? 0 };
}
