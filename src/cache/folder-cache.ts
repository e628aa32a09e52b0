import { statSync } from 'node:fs';
import { copyFile } from 'node:fs/promises';
import { join } from 'node:path';
import { readJson, writeAtomic } from '../base/files.ts';
import type { Cache } from './cache.ts';
import { fileCache } from './file-cache.ts';

export function folderCache(folder: string): Cache {
  return fileCache({
    has: async (name) => statSync(join(folder, name), { throwIfNoEntry: false })?.isFile() ?? false,
    get: (name, file) => copyFile(join(folder, name), file),
    json: async (name) => readJson(join(folder, name)),
    put: async (name, bytes) => writeAtomic(join(folder, name), bytes),
  });
}
