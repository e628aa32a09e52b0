import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { errorCode } from '../base/errors.ts';
import { ifExists, linkFolder, listFolder, removeAll, writeAtomic } from '../base/files.ts';
import { COPY_OF, linkedRoot } from '../store/linked-root.ts';
import { notifyMeson } from './notify-meson.ts';

/** The folder in `.tspkg/` with a file for each target, which names its environment and is as old as the choice. */
export const STAMPS = 'stamps';

/** After a stamp's name: the list of the folders that have been readied for make since that choice. */
export const REFRESHED = '.refreshed';

/**
 * Points `<links>/<target>` at an environment so that the project's builds notice. They go by dates, and an environment
 * that a project goes back to, or shares with another, is older than they are. So they are told through files of the
 * project's own: to touch the environment would disturb the other projects.
 */
export function linkEnvironment(project: string, links: string, target: string, root: string): void {
  if (linkedRoot(join(links, target)) !== root) linkOrCopy(root, join(links, target));
  const stamp = join(links, STAMPS, target);
  const text = `${basename(root)}\n`;
  const earlier = ifExists(() => readFileSync(stamp, 'utf8'));
  if (earlier === text) return;
  notifyMeson(project, target, { sources: earlier !== undefined });
  removeAll(stamp + REFRESHED);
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
