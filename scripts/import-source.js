import { randomUUID } from 'node:crypto';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));

/** Imports modules of src/ as one, which Node 20 cannot do by itself. */
export function importSource(...paths) {
  return withBundle(paths, (file) => import(pathToFileURL(file)));
}

/** Hands `use` one file that exports what the modules do. It lies in dist/, to find the package's files. */
export async function withBundle(paths, use) {
  const options = { absWorkingDir: root, bundle: true, format: 'esm', platform: 'node', packages: 'external' };
  const contents = paths.map((path) => `export * from ${JSON.stringify(resolve(root, path))};`).join('\n');
  const { outputFiles } = await build({ ...options, stdin: { contents, resolveDir: root }, write: false });
  const file = join(root, 'dist', `source-${randomUUID()}.js`);
  mkdirSync(join(root, 'dist'), { recursive: true });
  writeFileSync(file, outputFiles[0].contents);
  try {
    return await use(file);
  } finally {
    rmSync(file);
  }
}
