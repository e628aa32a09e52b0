import { EventEmitter } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Keyv, { type KeyvStoreAdapter, type StoredData } from 'keyv';
import { ifExists, listFolder, removeAll, writeAtomic } from '../base/files.ts';
import type { Store } from './store.ts';

/** A named table of JSON values in the store's index, safe between processes. Damage counts as a miss. */
export class Table<T> {
  private readonly folder: string;
  private readonly keyv: Keyv<T>;

  constructor(store: Store, name: string) {
    this.folder = store.path('index', name);
    this.keyv = new Keyv<T>({ store: new FolderAdapter(this.folder), useKeyPrefix: false, throwOnErrors: true });
  }

  get(key: string): Promise<T | undefined> {
    return this.keyv.get(key).catch(() => undefined);
  }

  async set(key: string, value: T, ttlMs?: number): Promise<void> {
    await this.keyv.set(key, value, ttlMs);
  }

  async delete(key: string): Promise<void> {
    await this.keyv.delete(key);
  }

  keys(): string[] {
    const names = listFolder(this.folder).filter((name) => name.endsWith('.json'));
    return names.map((name) => decodeURIComponent(name.slice(0, -'.json'.length)));
  }
}

/** A file for each key, replaced by rename. */
class FolderAdapter extends EventEmitter implements KeyvStoreAdapter {
  readonly opts = {};
  private readonly folder: string;

  constructor(folder: string) {
    super();
    this.folder = folder;
  }

  async get<Value>(key: string): Promise<StoredData<Value> | undefined> {
    return ifExists(() => readFileSync(this.file(key), 'utf8')) as StoredData<Value> | undefined;
  }

  async set(key: string, value: string): Promise<void> {
    writeAtomic(this.file(key), value);
  }

  async delete(key: string): Promise<boolean> {
    const existed = existsSync(this.file(key));
    removeAll(this.file(key));
    return existed;
  }

  async clear(): Promise<void> {
    removeAll(this.folder);
  }

  private file(key: string): string {
    return join(this.folder, `${encodeURIComponent(key)}.json`);
  }
}
