// Moves superseded revisions of the catalogue to its archive, and records the new ones.
import { fileURLToPath } from 'node:url';
import { release } from './released-recipes.js';

const broken = release(fileURLToPath(new URL('..', import.meta.url)));
for (const line of broken) console.error(line);
process.exitCode = broken.length > 0 ? 1 : 0;
