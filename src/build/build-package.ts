import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { forwardSlashes } from '../emit/environment.ts';
import { supportsTarget } from '../model/recipe/requirements.ts';
import { HOST } from '../model/target/host.ts';
import type { StepContext } from '../step/step.ts';
import { checkResult } from './check-result.ts';
import { cleanBuild } from './clean-build.ts';
import { keepSources } from './debug-sources.ts';
import { gatherResult } from './gather-result.ts';
import { requireGenerated } from './generated-files.ts';
import { withHeaderPlaces } from './header-places.ts';
import { hidePathsInHeaders } from './hide-paths.ts';
import type { Build, Folders, Job } from './job.ts';
import { finishLibraries } from './libraries/finish.ts';
import { withStandIns } from './libraries/stand-ins.ts';
import { linkShared } from './link-shared.ts';
import { anchorModules, makeRelocatable } from './make-relocatable.ts';
import { expandSpec } from './placeholders.ts';
import { prepareSource } from './prepare-source.ts';
import { recipeError, type Style } from './spec.ts';
import { buildAutotools } from './styles/autotools.ts';
import { buildCmake } from './styles/cmake.ts';
import { buildMake } from './styles/make.ts';
import { buildMeson } from './styles/meson.ts';
import { buildSources } from './styles/sources.ts';
import { writePcFiles } from './write-pc-files.ts';

const STYLES: Readonly<Record<Exclude<Style, 'prebuilt'>, (build: Build) => Promise<void>>> = {
  autotools: buildAutotools,
  cmake: buildCmake,
  meson: buildMeson,
  make: buildMake,
  sources: buildSources,
};

/** Fills `context.out` with a library or a tool, and checks it. */
export async function buildPackage(context: StepContext, given: Job): Promise<void> {
  const { out, session } = context;
  const { style } = given.spec;
  // A lock pins its tools for every kind of host.
  if (!supportsTarget(given.recipe, given.toolchain.target))
    throw recipeError(given.recipe, `is not for this host (${HOST})`);
  const folders = foldersIn(realpathSync(context.work), given);
  const job = { ...given, spec: expandSpec(given, folders) };
  const outdated = await prepareSource(context, job, folders);
  const build = style === 'prebuilt' ? undefined : await cleanBuild(context, job, folders);
  if (build && style !== 'prebuilt') {
    for (const command of job.spec.prepare ?? []) await build.run(['env', ...command], { parallel: true });
    await withStandIns(build, () => STYLES[style](build)).catch((error) => {
      throw withHeaderPlaces(error, folders);
    });
    requireGenerated(job, folders, outdated);
    const warnings = job.spec.libraries ? await finishLibraries(build, job.spec.libraries) : [];
    for (const message of warnings) session.report({ type: 'warning', message });
  }
  gatherResult(job, folders, out, session.store.path('trees'));
  const storeRoots = [session.store.root, realpathSync(session.store.root)];
  if (job.recipe.kind === 'library') {
    makeRelocatable(out, { deps: forwardSlashes(folders.deps), storeRoots: storeRoots.map(forwardSlashes) });
    if (job.spec.libraries) anchorModules(out);
    if (job.spec['hide-paths']) hidePathsInHeaders(out, folders);
    writePcFiles(job, out);
    if (build && job.linkage === 'shared') await linkShared(build, out);
    if (build) keepSources(job, folders, out);
  }
  const builderPaths = [folders.work, context.work, ...storeRoots].flatMap((path) => [path, forwardSlashes(path)]);
  for (const message of checkResult(job, out, [...new Set(builderPaths)])) session.report({ type: 'warning', message });
}

function foldersIn(work: string, { spec }: Job): Folders {
  const source = join(work, 'src');
  const project = join(source, spec.subdir ?? '');
  return { work, source, project, build: join(work, 'build'), destdir: join(work, 'dest'), deps: join(work, 'deps') };
}
