import { readdirSync } from 'node:fs';
import { join } from 'node:path';

/** A file of the host may be missing, damaged or not this user's to read, and none of that should stop a build. */
export function ifReadable<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

export function entriesOf(folder: string, wanted: (name: string, isFolder: boolean) => boolean): string[] {
  const all = ifReadable(() => readdirSync(folder, { withFileTypes: true })) ?? [];
  return all.filter((entry) => wanted(entry.name, entry.isDirectory())).map(({ name }) => join(folder, name));
}
