import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { TspkgError } from '../base/errors.ts';

export const MANIFEST = 'tspkg.toml';
export const LOCKFILE = 'tspkg.lock';
export const LINKS = '.tspkg';

/** To a program on Linux, the folder that it runs in. Debuggers join relative paths wrongly, and this one is absolute. */
export const WORKING_FOLDER = '/proc/self/cwd';

/** The nearest folder, from `cwd` upwards, that has a manifest. */
export function findProject(cwd = '.'): string | undefined {
  const folder = resolve(cwd);
  if (existsSync(join(folder, MANIFEST))) return folder;
  return dirname(folder) === folder ? undefined : findProject(dirname(folder));
}

export function requireProject(cwd = '.'): string {
  const root = findProject(cwd);
  if (root !== undefined) return root;
  throw new TspkgError('no-manifest', `there is no ${MANIFEST} in ${resolve(cwd)} or a folder above it`, {
    hint: 'start with `tspkg init --target TRIPLE` or `tspkg add NAME --target TRIPLE`',
  });
}
