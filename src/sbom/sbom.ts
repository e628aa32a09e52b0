import { basename } from 'node:path';
import { install } from '../install/ensure.ts';
import { FOR_HOST, graphOf } from '../install/graph.ts';
import { linkedFor } from '../install/linked.ts';
import { projectRunner } from '../install/project-runner.ts';
import { projectStore } from '../install/project-store.ts';
import { viewLock } from '../install/view-project.ts';
import { selectTarget } from '../project/select.ts';
import type { Runner } from '../step/runner.ts';
import { type SessionOptions, withSession } from '../store/session.ts';
import { type Bill, partOf } from './bill.ts';
import { cycloneDx } from './cyclonedx.ts';
import { licenseTexts } from './licenses.ts';
import { spdx } from './spdx.ts';
import { stampOf } from './stamp.ts';

export interface SbomOptions extends SessionOptions {
  /** Where to look for the manifest, upwards. Default: the working folder. */
  readonly cwd?: string;
  readonly target?: string;
  /** `cyclonedx`, `spdx` or `licenses`. */
  readonly format?: string;
  /** The project's own code is C++. */
  readonly cxx?: boolean;
}

/** The bill of materials of a project. */
export async function sbom(options: SbomOptions): Promise<string> {
  const project = await viewLock(options);
  const { manifest } = project;
  const target = selectTarget(manifest.targets, options.target);
  const linked = linkedFor(project, target, options.cxx ?? false);
  const direct = [...graphOf(project, target).roots, ...linked.filter(({ runtime }) => runtime)]
    .map(({ name }) => name)
    .filter((name) => !name.startsWith(FOR_HOST));
  const bill: Bill = {
    project: basename(manifest.root),
    target: target.name,
    parts: linked.map(partOf),
    dependencies: [...new Set(direct)],
  };
  const bound = bill.parts.flatMap(({ name, license, staticCopyleft }) =>
    staticCopyleft ? `${name} (${license})` : [],
  );
  const message = `copyleft libraries are linked statically: ${bound.join(', ')}. \`tspkg add NAME --shared\` lets users replace one, as the LGPL asks`;
  if (bound.length > 0) options.report?.({ type: 'warning', message });
  if (options.format !== 'licenses') {
    return JSON.stringify((options.format === 'spdx' ? spdx : cycloneDx)(bill, stampOf(bill)), null, 2);
  }
  await install({ ...options, targets: [target.name], frozen: true });
  const store = projectStore(manifest.root, options.home);
  const gather = async (runner: Runner) => {
    await Promise.all(bill.parts.map(({ step }) => runner.need(step)));
    return licenseTexts(bill, runner.session);
  };
  return withSession(options, (session) => gather(projectRunner(session, manifest)), store);
}
