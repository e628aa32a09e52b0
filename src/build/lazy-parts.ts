import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Step, StepContext } from '../step/step.ts';
import { runtimeSteps, runtimesFor, type Toolchain } from '../step/toolchain.ts';
import { filesUnder } from './find-files.ts';
import type { Job } from './job.ts';

/**
 * Build systems probe for C++ and OpenMP even where they use neither. A runtime that the library has no need of is out of
 * reach, so no probe builds it, or depends on whether the store has it. Without its runtime, `c++` is `cc`.
 */
export async function withNeededRuntimes(context: StepContext, job: Job): Promise<Toolchain> {
  const { toolchain, spec, profile } = job;
  const flags = [profile.cflags, profile.ldflags, spec.cflags ?? [], spec.ldflags ?? []].flat();
  const cxx = toolchain.lazyParts['c++'];
  const needed = [...(cxx && usesCxx(context, job) ? [cxx] : []), ...runtimesFor(toolchain, flags)];
  await Promise.all(needed.map((step) => context.need(step)));
  const hidden = [...(cxx ? [cxx] : []), ...runtimeSteps(toolchain)].filter((step) => !needed.includes(step));
  const isHidden = ({ key }: Step) => hidden.some((step) => step.key === key);
  return {
    ...toolchain,
    layout(place) {
      const absent = (step: Step) => join(place.root, `no-${step.name}`);
      const layout = toolchain.layout({ ...place, pathOf: (step) => (isHidden(step) ? absent : place.pathOf)(step) });
      const cc = layout.launchers.find(({ name }) => name === 'cc');
      const launchers = layout.launchers.map((launcher) => {
        const same = launcher.name === 'c++' && cc && cxx && isHidden(cxx) ? { ...cc, name: 'c++' } : launcher;
        return { ...same, needs: same.needs?.filter((step) => !isHidden(step)), triggers: [] };
      });
      return { ...layout, launchers };
    },
  };
}

function usesCxx({ session: { store } }: StepContext, { spec, libraries }: Job): boolean {
  const pcFiles = libraries.flatMap(({ step }) => [
    ...filesUnder(join(store.linkPath(step.key), 'lib/pkgconfig')).values(),
  ]);
  return spec.cxx === true || pcFiles.some((file) => /-l(std)?c\+\+/.test(readFileSync(file, 'utf8')));
}
