// Proves each target, or those that are named, and writes the table in docs/targets.md.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { ROOT, removeTemporaryFolders, useTestSettings } from '../test/support/folders.js';
import { tspkgOk } from '../test/support/run.js';
import { toolchainProject } from '../test/toolchain/project.js';
import { PROOFS, prove } from '../test/toolchain/proofs.js';

const PAGE = join(ROOT, 'docs', 'targets.md');
const TABLE = /(?<=<!-- npm run targets writes from here -->\n).*?(?=<!-- to here -->)/s;
const COLUMNS = Object.keys(PROOFS);

useTestSettings();
const targets = JSON.parse(await tspkgOk(['targets', '--json'])).filter(({ os }) => os !== 'none');
const { values, positionals } = parseArgs({ options: { only: { type: 'string' } }, allowPositionals: true });
const names = positionals.length > 0 ? positionals : targets.map(({ name }) => name);
const proofs = values.only?.split(',') ?? COLUMNS;
const unknown =
  names.find((name) => !targets.some((target) => target.name === name)) ?? proofs.find((name) => !(name in PROOFS));
if (unknown) {
  console.error(`\`${unknown}\` is not known.\nusage: npm run targets -- [--only ${COLUMNS.join(',')}] [TARGET...]`);
  process.exit(2);
}

for (const target of names) {
  const project = toolchainProject(target);
  const results = {};
  for (const proof of proofs) {
    results[proof] = await project.then((ready) => prove(ready, target, proof)).catch(failure);
    console.log(`${target} ${proof}: ${results[proof]}`);
  }
  record(target, results);
  removeTemporaryFolders();
}

function failure(error) {
  console.error(error.message);
  process.exitCode = 1;
  return '**fails**';
}

/** Cells that this run does not prove keep what they say, so a run can be cut short or done in parts. */
function record(target, results) {
  const page = readFileSync(PAGE, 'utf8');
  const before = TABLE.exec(page)[0]
    .split('\n')
    .map((line) => line.split(/\s*\|\s*/).slice(1));
  const rows = targets.map(({ name, cpu }) => {
    const [, , ...cells] = before.find(([first]) => first === `\`${name}\``) ?? [];
    const cell = (proof, at) => (name === target && results[proof]) || cells[at] || 'not tried';
    return [`\`${name}\``, cpu, ...COLUMNS.map(cell)];
  });
  writeFileSync(PAGE, page.replace(TABLE, `\n${table(['Target', 'Oldest CPU', ...COLUMNS], rows)}\n`));
}

function table(head, rows) {
  const widths = head.map((_, at) => Math.max(...[head, ...rows].map((cells) => cells[at].length)));
  const line = (cells) => `| ${cells.map((cell, at) => cell.padEnd(widths[at])).join(' | ')} |\n`;
  return [head, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('');
}
