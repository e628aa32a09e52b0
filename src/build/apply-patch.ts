import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { applyPatch as applyToText, parsePatch, type StructuredPatch } from 'diff';
import { errorMessage, TspkgError } from '../base/errors.ts';
import { ifExists } from '../base/files.ts';

const NO_FILE = '/dev/null';

/** Applies a unified diff to a folder as `patch -p1` does, with hunks that may have moved but with no fuzz. */
export function applyPatch(patch: Buffer, folder: string, title: string): void {
  const refusal = (reason: string) =>
    new TspkgError('patch-failed', `${title} does not apply`, {
      details: [reason],
      hint: 'make it again with `git diff` or `diff -ruN a b`, against this version',
    });
  // Latin-1 keeps every byte, whatever the source's encoding is.
  for (const change of changesIn(patch.toString('latin1'), refusal)) {
    const name = (change.newFileName === NO_FILE ? change.oldFileName : change.newFileName) ?? '';
    const parts = Buffer.from(name, 'latin1').toString().split(/[/\\]/).slice(1);
    if (parts.length === 0 || parts.includes('..'))
      throw refusal(`\`${name}\` is not of the form a/PATH in the source`);
    const [path, file] = [parts.join('/'), join(folder, ...parts)];
    const old = ifExists(() => readFileSync(file, 'latin1'));
    const isNew = change.hunks.every(({ oldLines }) => oldLines === 0);
    if (old === undefined && !isNew) throw refusal(`the source has no ${path}`);
    if (old !== undefined && change.oldFileName === NO_FILE) throw refusal(`the source already has ${path}`);
    const text = applyToText(old ?? '', change);
    if (text === false) throw refusal(`${path} does not have the lines that it changes${nearLine(old ?? '', change)}`);
    mkdirSync(dirname(file), { recursive: true });
    if (change.newFileName === NO_FILE) rmSync(file);
    else writeFileSync(file, text, 'latin1');
  }
}

function changesIn(text: string, refusal: (reason: string) => Error): StructuredPatch[] {
  if (/^(GIT binary patch|rename from .*|Binary files .* differ)$/m.test(text)) {
    throw refusal('it renames a file or changes a binary one');
  }
  let changes: StructuredPatch[];
  try {
    // `git format-patch` ends with a signature, and `diff -r` remarks on files that only one side has.
    changes = parsePatch(text.replace(/\n-- \n\d.*\s*$/, '\n').replace(/^Only in .*\n/gm, ''));
  } catch (error) {
    throw refusal(errorMessage(error));
  }
  changes = changes.filter(({ hunks }) => hunks.length > 0);
  if (changes.length === 0) throw refusal('it is not a unified diff');
  return changes;
}

function nearLine(old: string, change: StructuredPatch): string {
  const failed = change.hunks.find((hunk) => applyToText(old, { ...change, hunks: [hunk] }) === false);
  return failed ? `, near line ${failed.oldStart}` : '';
}
