import { readdirSync, readFileSync, utimesSync } from 'node:fs';
import { basename, join } from 'node:path';
import { errorCode } from '../base/errors.ts';
import { ifExists, linkFolder, listFolder, writeAtomic } from '../base/files.ts';
import { COPY_OF, linkedRoot } from '../store/linked-root.ts';

/** The folder in `.tspkg/` with a file for each target, which names its environment and is as old as the choice. */
export const STAMPS = 'stamps';

/** Meson and CMake configure again when one of these is newer than their build folder. */
const WATCHED = ['meson.ini', 'toolchain.cmake'];

/**
 * Points `<links>/<target>` at an environment so that existing builds notice. They go by dates, and an environment
 * that a project goes back to, or shares with another, is older than they are.
 */
export function linkEnvironment(links: string, target: string, root: string): void {
  if (linkedRoot(join(links, target)) !== root) linkOrCopy(root, join(links, target));
  const stamp = join(links, STAMPS, target);
  const text = `${basename(root)}\n`;
  if (ifExists(() => readFileSync(stamp, 'utf8')) === text) return;
  for (const name of WATCHED) touch(join(root, name));
  writeAtomic(stamp, text);
}

/** Windows refuses a junction on exFAT and network drives. The files name the store, so copies of them serve too. */
function linkOrCopy(root: string, link: string): void {
  try {
    linkFolder(root, link);
  } catch (error) {
    if (!['ENOTSUP', 'EPERM', 'EISDIR', 'ENOSYS'].includes(errorCode(error) ?? '')) throw error;
    const files = readdirSync(root, { withFileTypes: true }).filter((entry) => entry.isFile());
    const paths = [...files.map(({ name }) => name), ...listFolder(join(root, 'bin')).map((name) => `bin/${name}`)];
    for (const path of paths) writeAtomic(join(link, path), readFileSync(join(root, path)), 0o755);
    writeAtomic(join(link, COPY_OF), root);
  }
}

function touch(file: string): void {
  try {
    utimesSync(file, new Date(), new Date());
  } catch {
    // It is another user's.
  }
}
