import { closeSync, copyFileSync, mkdirSync, openSync, readSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { errorCode, TspkgError } from '../../base/errors.ts';
import { type Build, PREFIX } from '../job.ts';

/** Installs a file that the build made. `path` starts at the prefix. */
export function place({ folders }: Build, path: string, file: string): void {
  const copy = join(folders.destdir, PREFIX, path);
  if (copy === file) return;
  mkdirSync(dirname(copy), { recursive: true });
  rmSync(copy, { force: true });
  copyFileSync(file, copy);
}

export function isArchive(file: string): boolean {
  const [descriptor, magic] = [openSync(file, 'r'), Buffer.alloc(8)];
  try {
    readSync(descriptor, magic);
  } finally {
    closeSync(descriptor);
  }
  return magic.toString('latin1') === '!<arch>\n';
}

/** For make. What a failed command began to write would pass for finished in the next run. */
export const NO_LEFTOVERS = '--eval=.DELETE_ON_ERROR:';

/** Runs a command that may fail for a part which is not wanted, and gives its error. */
export async function tolerate(work: Promise<unknown>): Promise<TspkgError | undefined> {
  try {
    await work;
    return undefined;
  } catch (error) {
    if (error instanceof TspkgError && errorCode(error) === 'build-failed') return error;
    throw error;
  }
}
