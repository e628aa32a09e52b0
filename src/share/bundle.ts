import { statSync } from 'node:fs';
import { TspkgError } from '../base/errors.ts';
import { writeBundle } from '../cache/bundle-file.ts';
import { execSteps } from '../exec/invocation.ts';
import { fetchSource } from '../fetch/source.ts';
import type { InstallOptions } from '../install/options.ts';
import { eagerSteps, lazySteps } from '../install/plan.ts';
import { projectRunner } from '../install/project-runner.ts';
import { partsOf } from '../model/origin.ts';
import { isCached, type Step } from '../step/step.ts';
import { distinct, present, usedRuntimes, withPlans } from './with-plans.ts';

export interface BundleOptions extends InstallOptions {
  readonly file: string;
  /** Leave out what comes on first use and is not in the store yet. */
  readonly onlyUsed?: boolean;
}

/** Writes one archive with all that the lock needs on this kind of host, and returns its hash. */
export function bundle(options: BundleOptions): Promise<string> {
  if (statSync(options.file, { throwIfNoEntry: false })?.isFile() === false) {
    throw new TspkgError('usage', `${options.file} is not a file`, { hint: 'name the archive to write' });
  }
  return withPlans(options, async ({ session, manifest, plans, recipeSteps }) => {
    const runner = projectRunner(session, manifest, options);
    const lazy = plans.flatMap((plan) => [
      ...lazySteps(plan),
      ...execSteps(plan.target),
      ...usedRuntimes(session.store, [plan]),
    ]);
    const chosen = options.onlyUsed ? present(session.store, lazy) : lazy;
    const steps = distinct([...recipeSteps, ...plans.flatMap(eagerSteps), ...chosen].flatMap(withUnpackNeeds));
    const sources = steps.filter(isDownload).flatMap((step) => step.sources ?? []);
    const [origins, trees] = await Promise.all([
      Promise.all(sources.map((source) => fetchSource(session, source))),
      Promise.all(steps.filter((step) => !isDownload(step)).map((step) => runner.result(step))),
    ]);
    const blobs = origins.flatMap((origin) => (origin.folder === undefined ? partsOf(origin) : []));
    const contents = { steps: steps.map(({ key }) => key), blobs: blobs.map(({ hash }) => hash), trees };
    return writeBundle(session, options.file, contents);
  });
}

/** Such a step travels as its downloads: they are compressed already, and the lock's hashes check them on arrival. */
function isDownload(step: Step): boolean {
  return !isCached(step) && (step.sources ?? []).length > 0;
}

function withUnpackNeeds(step: Step): Step[] {
  return [step, ...(isDownload(step) ? (step.needs ?? []).flatMap(withUnpackNeeds) : [])];
}
