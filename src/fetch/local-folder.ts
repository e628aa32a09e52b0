import { readdirSync, readFileSync, realpathSync, type Stats, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import picomatch from 'picomatch';
import { TspkgError } from '../base/errors.ts';
import { sha256 } from '../base/text/canonical.ts';
import { withUnixLines } from '../base/text/line-ends.ts';
import type { Download } from '../model/origin.ts';
import { TreeWriter, type WriterOptions } from './tree-writer.ts';

type Folder = Pick<Download, 'exclude'> & { readonly folder: string };

/** What tools keep beside a source. With the lock among them, a project's own folder can be a source. */
const NEVER = ['.git', '.hg', '.svn', '.DS_Store', '.tspkg', 'node_modules', 'tspkg.lock', 'recipe.toml'];

/** The hash of a source folder's paths and contents. Line ends, modes and dates differ by checkout, and play no part. */
export function hashFolder(source: Folder, visit?: (path: string, bytes: Buffer, stats: Stats) => void): string {
  const lines = listFiles(source).map(({ path, stats }) => {
    const bytes = readFileSync(join(source.folder, path));
    visit?.(path, bytes, stats);
    return JSON.stringify([path, sha256(withUnixLines(bytes))]);
  });
  return `sha256:${sha256(lines.join('\n'))}`;
}

/** Copies the files that the hash covers, and no others, so that a build cannot depend on what its key leaves out. */
export function copyFolder(source: Folder & Pick<Download, 'hash'>, destination: string, options: WriterOptions): void {
  const writer = new TreeWriter(destination, { ...options, strip: 0 });
  const hash = hashFolder(source, (path, bytes, { mode, mtime }) => {
    if (writer.admit(path, bytes.length) === undefined) return;
    const file = writer.file(path, mode, mtime);
    file.write(bytes);
    file.close();
  });
  if (hash !== source.hash) {
    throw new TspkgError('source-changed', `${source.folder} changed while tspkg ran`, { hint: 'run it again' });
  }
}

/** Every file and folder that the hash rests on. */
export function pathsOfSource(source: Folder): string[] {
  const folders: string[] = [];
  const files = listFiles(source, (folder) => folders.push(folder));
  return [...folders, ...files.map(({ path }) => path)].map((path) => join(source.folder, path));
}

/** Links are followed, since a checkout on Windows has none. One that dangles or leads back up is left out. */
function listFiles({ folder, exclude = [] }: Folder, enter?: (path: string) => void): { path: string; stats: Stats }[] {
  const isExcluded = excluder(exclude);
  const list = (prefix: string, above: readonly string[]): { path: string; stats: Stats }[] => {
    const real = realpathSync(join(folder, prefix));
    if (above.includes(real)) return [];
    enter?.(prefix);
    return readdirSync(real)
      .sort()
      .flatMap((name) => {
        const path = prefix + name;
        if (isExcluded(path)) return [];
        const stats = statSync(join(real, name), { throwIfNoEntry: false });
        if (stats?.isDirectory()) return list(`${path}/`, [...above, real]);
        return stats?.isFile() ? [{ path, stats }] : [];
      });
  };
  return list('', []);
}

/**
 * A pattern with a slash before its end starts at the top, and any other is a name in any folder. Only `*` is special,
 * and it stays within a name. Locks hold the hash of what is left, so no pattern may ever come to mean more.
 */
export function excluder(exclude: readonly string[]): (path: string) => boolean {
  const patterns = [...NEVER, ...exclude].map((pattern) => pattern.replace(/\/$/, ''));
  const matcher = (anchored: boolean) => {
    const own = patterns.filter((pattern) => pattern.includes('/') === anchored);
    const globs = own.map((pattern) =>
      pattern
        .replace(/^\.?\//, '')
        .replace(/\*+/g, '*')
        .replace(/[^\w*/]/g, '\\$&'),
    );
    return picomatch(globs.filter(Boolean), { dot: true, fastpaths: false, strictSlashes: true });
  };
  const [paths, names] = [matcher(true), matcher(false)];
  return (path) => paths(path) || names(posix.basename(path));
}
