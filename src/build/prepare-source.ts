import { existsSync, mkdirSync, readdirSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { listFolder } from '../base/files.ts';
import { readRecipeFile } from '../recipe/files.ts';
import type { StepContext } from '../step/step.ts';
import { applyPatch } from './apply-patch.ts';
import { matcher } from './find-files.ts';
import { EPOCH_SECONDS, type Folders, type Job } from './job.ts';
import { recipeError } from './spec.ts';

/** Unpacks the source, adds the recipe's files and applies its patches. */
export async function prepareSource(context: StepContext, job: Job, { source, project }: Folders): Promise<void> {
  const { recipe, spec } = job;
  const excluded = spec.exclude?.length ? matcher(spec.exclude) : undefined;
  await context.unpack(job.source, source, { dates: false, filter: excluded && ((path) => !excluded(path)) });
  for (const path of spec.files ?? []) {
    const file = join(source, path);
    mkdirSync(dirname(file), { recursive: true });
    rmSync(file, { force: true });
    writeFileSync(file, readRecipeFile(recipe, path), { mode: 0o755 });
  }
  for (const name of spec.patches ?? []) {
    applyPatch(readRecipeFile(recipe, name), source, `the patch ${name} of ${recipe.name} ${recipe.version}`);
  }
  if (!existsSync(project)) {
    const hint = `the source has ${listFolder(source).slice(0, 12).join(', ')}`;
    throw recipeError(recipe, `names the folder \`${spec.subdir}\`, which its source lacks`, hint);
  }
  if (spec.style !== 'prebuilt') levelDates(source);
}

/** With one date for all, make takes every generated file that upstream ships as current, and asks for no autoconf. */
function levelDates(folder: string): void {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    if (entry.isDirectory()) levelDates(join(folder, entry.name));
    else if (entry.isFile()) utimesSync(join(folder, entry.name), EPOCH_SECONDS, EPOCH_SECONDS);
  }
}
