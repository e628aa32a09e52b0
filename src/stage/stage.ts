import { existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { pathsUnder, writeAtomic } from '../base/files.ts';
import type { Environment } from '../emit/environment.ts';
import { filesToStage } from './needs.ts';

export interface StageResult {
  /** From the top of the folder. */
  readonly written: readonly string[];
  /** The libraries that the device must have. */
  readonly assumed: readonly string[];
}

/** Copies programs into a folder with all that they load. It writes nothing unless all is found, and removes nothing. */
export function stage(environment: Environment, programs: readonly string[], folder: string): StageResult {
  const { files, assumed } = filesToStage(environment, programs);
  const texts = [
    ...new Set(files.flatMap(({ licenses }) => (licenses && existsSync(licenses) ? licenses : []))),
  ].flatMap((licenses) =>
    pathsUnder(licenses).map((path) => ({
      from: join(licenses, path),
      to: `share/licenses/${basename(licenses)}/${path}`,
    })),
  );
  for (const { from, to } of files) writeAtomic(join(folder, to), readFileSync(from), 0o755);
  for (const { from, to } of texts) writeAtomic(join(folder, to), readFileSync(from));
  return { written: [...files, ...texts].map(({ to }) => to), assumed };
}
