import type { Progress } from '../base/events.ts';
import { shortName } from '../store/store.ts';
import { type Cache, shelfName } from './cache.ts';

const NEIGHBOURS = 20;

/** Files by name, in one flat folder: a server need not be able to make folders or list them. */
export interface FileShelf {
  has(name: string): Promise<boolean>;
  get(name: string, file: string, progress?: Progress): Promise<void>;
  json(name: string): Promise<unknown>;
  put(name: string, bytes: Buffer): Promise<void>;
}

/** A cache with one file for each build key, so that two publishers can never mix their halves. */
export function fileCache(files: FileShelf): Cache {
  return {
    async find(step) {
      const [name, list] = [`${shelfName(step)}-${shortName(step.key)}.tgz`, `${shelfName(step)}.json`];
      const neighbours = async () => {
        const listed = await files.json(list).catch(() => undefined);
        return Array.isArray(listed) ? (listed as unknown[]) : [];
      };
      const remember = async () => {
        const others = (await neighbours()).filter((inputs) => JSON.stringify(inputs) !== JSON.stringify(step.inputs));
        await files.put(list, Buffer.from(JSON.stringify([step.inputs, ...others].slice(0, NEIGHBOURS))));
      };
      return {
        copies: (await files.has(name)) ? [(file, progress) => files.get(name, file, progress)] : [],
        neighbours,
        async put(prebuilt) {
          await files.put(name, prebuilt);
          // A server that replaces no file refuses this, and is a good cache all the same.
          await remember().catch(() => {});
        },
      };
    },
  };
}
