import { existsSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { linkOrMirror } from '../base/files.ts';
import type { Store } from './store.ts';
import { Table } from './table.ts';

/** What a build key gave. */
export interface Result {
  /** The step's name and title, as in `zlib` and `zlib 1.3.1 for x86_64-linux-gnu`. */
  readonly name: string;
  readonly title: string;
  readonly target?: string;
  /** The lines that the key hashes. */
  readonly inputs: readonly string[];
  readonly tree: string;
  /** The downloads that it may have been made from. */
  readonly blobs: readonly string[];
  readonly time: number;
  /** Where it was not built here: the cache that gave it, and the public keys that signed it. */
  readonly fetched?: { readonly cache: string; readonly signers: readonly string[] };
}

/** The index from build key to tree. */
export function resultTable(store: Store): Table<Result> {
  return new Table<Result>(store, 'results');
}

/** Every readable result, by build key. */
export async function allResults(store: Store): Promise<Map<string, Result>> {
  return new Map([...(await resultTable(store).entries())].filter(([, result]) => typeof result?.tree === 'string'));
}

/** The result of a key, if its tree is there. */
export async function findResult(store: Store, key: string): Promise<Result | undefined> {
  const result = await resultTable(store).get(key);
  return typeof result?.tree === 'string' && existsSync(store.treePath(result.tree)) ? result : undefined;
}

/** Points the key's link at its tree, by a relative path so that the store can be moved. */
export function linkResult(store: Store, key: string, tree: string): void {
  const link = store.linkPath(key);
  linkOrMirror(relative(dirname(link), store.treePath(tree)), link);
}

/** For each environment, the build keys that it uses, may come to use, or was built with, and a hash of its plan. */
export function environmentTable(store: Store): Table<{ readonly keys: readonly string[]; readonly plan: string }> {
  return new Table(store, 'environments');
}
