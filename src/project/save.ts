import { chmodSync, mkdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { ifExists } from '../base/files.ts';

/**
 * Replaces files of a project. All are written in full before any takes its place, so a full disk changes none.
 * A draft has a fixed name: the caller holds the project's lock, and the next save clears what a crash left.
 */
export function saveFiles(root: string, files: Readonly<Record<string, Uint8Array>>): void {
  const drafts = Object.entries(files).map(([name, bytes]) => {
    const path = ifExists(() => realpathSync(join(root, name))) ?? join(root, name);
    return { path, bytes, draft: join(dirname(path), `.${basename(path)}.new`) };
  });
  try {
    for (const { path, bytes, draft } of drafts) {
      mkdirSync(dirname(path), { recursive: true });
      rmSync(draft, { force: true });
      writeFileSync(draft, bytes, { flag: 'wx', flush: true });
      const mode = statSync(path, { throwIfNoEntry: false })?.mode;
      if (mode !== undefined) chmodSync(draft, mode);
    }
    for (const { path, draft } of drafts) renameSync(draft, path);
  } finally {
    for (const { draft } of drafts) rmSync(draft, { force: true });
  }
}
