import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ifExists, linkTarget } from '../base/files.ts';

/** On a file system with no links, `.tspkg/<target>` is a folder in which this file names the environment. */
export const COPY_OF = 'copy-of';

/** The environment that an entry of `.tspkg/` stands for, if any. */
export function linkedRoot(entry: string): string | undefined {
  return linkTarget(entry) ?? ifExists(() => readFileSync(join(entry, COPY_OF), 'utf8'));
}
