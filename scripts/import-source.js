import { randomUUID } from 'node:crypto';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));

/** Imports a module of src/, which Node 20 cannot do by itself. The bundle lies in dist/, to find the package's files. */
export async function importSource(path) {
  const options = { absWorkingDir: root, bundle: true, format: 'esm', platform: 'node', packages: 'external' };
  const { outputFiles } = await build({ ...options, entryPoints: [path], write: false });
  const file = join(root, 'dist', `source-${randomUUID()}.js`);
  mkdirSync(join(root, 'dist'), { recursive: true });
  writeFileSync(file, outputFiles[0].contents);
  try {
    return await import(pathToFileURL(file));
  } finally {
    rmSync(file);
  }
}
