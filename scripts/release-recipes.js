// Adds the catalogue's new revisions to recipes/released.txt. From then on a test fails if one is edited or dropped.
import { readFileSync, writeFileSync } from 'node:fs';
import { importSource } from './import-source.js';

const { brokenReleases, revisionLines } = await importSource('src/recipe/released.ts');
const file = new URL('../recipes/released.txt', import.meta.url);
const released = readFileSync(file, 'utf8').split(/\r?\n/).filter(Boolean);
const current = revisionLines();
const broken = brokenReleases(released, current);
if (broken.length > 0) {
  console.error(broken.join('\n'));
  process.exit(1);
}
writeFileSync(file, current.map((line) => `${line}\n`).join(''));
console.log(`${current.length - released.length} new of ${current.length} released revisions`);
