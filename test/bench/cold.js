import { randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { ROOT } from '../support/folders.js';
import { succeed } from '../support/run.js';
import { PLAIN_NODE } from './measure.js';

/** Gives `use` a function that times a work of cold-work.js in a new process: like a user's, it has no compiled code. */
export async function withColdWork(use) {
  const outfile = join(ROOT, 'dist', `source-${randomUUID()}.js`);
  const entryPoints = [join(ROOT, 'test/bench/cold-work.js')];
  await build({ entryPoints, outfile, bundle: true, format: 'esm', platform: 'node', packages: 'external' });
  try {
    await use(async (work, folder, expected) => {
      const stdout = await succeed(process.execPath, [outfile, work, folder], { env: PLAIN_NODE });
      const { seconds, packages } = JSON.parse(stdout);
      if (packages !== expected) throw new Error(`found ${packages} of ${expected} packages`);
      return seconds;
    });
  } finally {
    rmSync(outfile);
  }
}
