import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ifExists, linkTarget } from '../base/files.ts';

/** On a file system with no links, `.tspkg/<target>` is a folder in which this file names the environment. */
export const COPY_OF = 'copy-of';

/** The environment that an entry of `.tspkg/` stands for, if any. */
export function linkedRoot(entry: string): string | undefined {
  return linkTarget(entry) ?? ifExists(() => readFileSync(join(entry, COPY_OF), 'utf8'));
}

/** The entries of `.tspkg/` and of its profiles' folders that stand for environments. */
export function linkedRoots(links: string, depth = 1): { entry: string; root: string }[] {
  const entries = ifExists(() => readdirSync(links, { withFileTypes: true })) ?? [];
  // An idle command comes here, and each failed look costs it an exception.
  const names = entries.flatMap((each) => (each.isFile() || each.name === 'stamps' ? [] : each.name)).sort();
  return names.flatMap((name) => {
    const entry = join(links, name);
    const root = linkedRoot(entry);
    return root ? { entry, root } : depth > 0 ? linkedRoots(entry, depth - 1) : [];
  });
}
