import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { unpackTarball } from './downloads.js';
import { table, withSection } from './table.js';

/** Runs `tspkg import` in a program's source, and gives the packages that it adds as one text. */
export async function importInto(entry, project, { dryRun }) {
  const source = join(project.folder, 'imported');
  rmSync(source, { recursive: true, force: true });
  await unpackTarball(entry, source);
  const args = ['import', join(source, entry.import ?? ''), '--json', '--target', entry.target];
  const printed = await project.tspkg(...args, ...(dryRun ? ['--dry-run'] : [])).catch((error) => {
    // Such a program is built with nothing added.
    if (error.stderr?.includes('has no build file')) return '{ "findings": [] }';
    throw error;
  });
  rmSync(source, { recursive: true });
  const required = JSON.parse(printed).findings.filter(({ status }) => status === 'required');
  return required
    .flatMap((finding) => finding.package ?? [])
    .sort()
    .join(', ');
}

/** A page with the table of what `import` added to each program, and whether it then worked. */
export function withImportTable(page, entries, results) {
  const rows = entries
    .map((entry) => ({ ...entry, ...results.find(({ name }) => name === entry.name) }))
    .sort((a, b) => a.name.localeCompare(b.name, 'en'));
  const count = (holds) => rows.filter(holds).length;
  const cells = ({ name, import: file, libraries, added, status }) => [
    file ? `${name} (\`import ${file}\`)` : name,
    libraries.join(', '),
    added ?? 'not tried',
    status === undefined ? 'not built' : status === 'works' ? status : '**fails**',
  ];
  const covered = count(({ libraries, added }) => libraries.every((name) => added?.split(', ').includes(name)));
  const figures = [
    `- **By builds:** ${count(({ status }) => status)} of the ${rows.length} were tried after \`import\` alone, and ${count(({ status }) => status === 'works')} of those build and work.`,
    `- **By comparing lists, with no build:** for ${covered} of the ${rows.length}, \`import\` adds every library that the program is otherwise given. ${count(({ libraries }) => libraries.length === 0)} of them are given none.`,
  ];
  const head = ['Program', 'Libraries in the list', '`import` adds', 'Build'];
  return withSection(page, [figures.join('\n'), table(head, rows.map(cells))]);
}
