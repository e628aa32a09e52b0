import { realpathSync } from 'node:fs';
import { sep } from 'node:path';
import { sandboxMode } from '../sandbox/mode.ts';
import type { Job } from './job.ts';
import { recipeError } from './spec.ts';

/** tspkg copies a result from outside the sandbox, so a link must not make it read what the build could not. */
export function refuseLinksOut({ recipe }: Job, files: Iterable<[string, string]>, folders: readonly string[]): void {
  if (sandboxMode() === 'off') return;
  const roots = folders.map((folder) => realpathSync.native(folder) + sep);
  for (const [path, file] of files) {
    const real = realpathSync.native(file);
    if (roots.some((root) => real.startsWith(root))) continue;
    const hint = 'the sandbox allows only files of the build: make it one, or set TSPKG_SANDBOX=off';
    throw recipeError(recipe, `installs ${path} as a link to ${real}`, hint);
  }
}
