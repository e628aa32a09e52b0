import { readFileSync, utimesSync } from 'node:fs';
import { basename, join } from 'node:path';
import { ifExists, linkFolder, writeAtomic } from '../store/files.ts';

/** The folder in `.tspkg/` with a file for each target, which names its environment and is as old as the choice. */
export const STAMPS = 'stamps';

/** Meson and CMake configure again when one of these is newer than their build folder. */
const WATCHED = ['meson.ini', 'toolchain.cmake'];

/**
 * Points `<links>/<target>` at an environment so that existing builds notice. They go by dates, and an environment
 * that a project goes back to, or shares with another, is older than they are.
 */
export function linkEnvironment(links: string, target: string, root: string): void {
  linkFolder(root, join(links, target));
  const stamp = join(links, STAMPS, target);
  const text = `${basename(root)}\n`;
  if (ifExists(() => readFileSync(stamp, 'utf8')) === text) return;
  for (const name of WATCHED) touch(join(root, name));
  writeAtomic(stamp, text);
}

function touch(file: string): void {
  try {
    utimesSync(file, new Date(), new Date());
  } catch {
    // It is another user's.
  }
}
