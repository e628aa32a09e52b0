import { existsSync, readdirSync, readFileSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { MANIFEST } from '../model/project-folder.ts';

/** How far below the project's folder a build folder or a `meson.build` is sought. */
const DEPTH = 3;

/**
 * Has a project's Meson builds configure again. They go by the date of the cross file, which other projects share and
 * which may be older than they are, so something else that they watch is touched: a file of the build folder, and with
 * `sources` the top `meson.build`, for build folders that lie elsewhere.
 */
export function notifyMeson(project: string, target: string, { sources }: { sources: boolean }): void {
  const visit = (folder: string, depth: number, seekSource: boolean): void => {
    const record = join(folder, 'meson-private', 'cmd_line.txt');
    const options = existsSync(record) ? readFileSync(record, 'utf8') : undefined;
    if (options?.includes(target)) touch(join(folder, 'meson-private', 'coredata.dat'));
    const isSource = seekSource && touch(join(folder, 'meson.build'));
    if (options !== undefined || depth === DEPTH) return;
    for (const below of ownFolders(folder)) visit(below, depth + 1, seekSource && !isSource);
  };
  visit(project, 0, sources);
}

/** The folders in one that are not another project's. */
function ownFolders(folder: string): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true })
      .filter((entry) => entry.isDirectory() && !/^(\.git|\.tspkg|node_modules)$/.test(entry.name))
      .map(({ name }) => join(folder, name))
      .filter((path) => !existsSync(join(path, MANIFEST)));
  } catch {
    return [];
  }
}

function touch(file: string): boolean {
  try {
    utimesSync(file, new Date(), new Date());
    return true;
  } catch {
    // There is none, or it is another user's.
    return false;
  }
}
