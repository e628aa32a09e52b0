// Bundles src/ into dist/. Each dynamic import becomes a chunk, so a command loads only what it runs.
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));
const dist = join(root, 'dist');

const { outputFiles } = await build({
  absWorkingDir: root,
  entryPoints: { cli: 'src/cli/main.ts', index: 'src/index.ts' },
  outdir: dist,
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  packages: 'external',
  write: false,
});

// Names this code and these recipes, so that what another tspkg remembered as installed is checked again.
const id = createHash('sha256');
for (const file of outputFiles) id.update(file.contents);
const recipes = readdirSync(join(root, 'recipes'), { recursive: true, withFileTypes: true });
const recipeFiles = recipes.filter((entry) => entry.isFile()).map((entry) => join(entry.parentPath, entry.name));
for (const file of recipeFiles.sort()) id.update(readFileSync(file));

const files = new Map(outputFiles.map((file) => [basename(file.path), file.contents]));
files.set('build-id', id.digest('hex'));
mkdirSync(dist, { recursive: true });
for (const [name, contents] of files) {
  writeFileSync(join(dist, `${name}.new`), contents);
  renameSync(join(dist, `${name}.new`), join(dist, name));
}
if (process.argv.includes('--clean')) {
  for (const name of readdirSync(dist)) if (!files.has(name)) rmSync(join(dist, name), { recursive: true });
}
