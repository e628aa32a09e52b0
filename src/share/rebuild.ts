import { TspkgError } from '../base/errors.ts';
import type { InstallOptions } from '../install/options.ts';
import { eagerSteps, lazySteps } from '../install/plan.ts';
import { projectRunner } from '../install/project-runner.ts';
import type { Step } from '../step/step.ts';
import { withNeeds } from '../step/step.ts';
import { listTree } from '../store/tree.ts';
import { type Damage, differences } from '../store/verify.ts';
import { withPlans } from './with-plans.ts';

/** A tree in the store. Its faults are how it differs from what the source gives. */
export type Rebuilt = Omit<Damage, 'remove'>;

/** Builds the named parts of the lock from their sources, and compares each with what the store or a cache has. */
export function rebuild(names: readonly string[], options: InstallOptions): Promise<Rebuilt[]> {
  return withPlans(options, ({ session, manifest, plans }) => {
    const runner = projectRunner(session, manifest);
    const eager = plans.flatMap(eagerSteps);
    const all = withNeeds([...eager, ...plans.flatMap(lazySteps)]).filter(({ kind }) => kind === 'build');
    const compare = async (step: Step) => {
      const { tree, fetched, step: filed } = await runner.result(step);
      const fresh = await runner.run(filed, (out) => listTree(out));
      const path = session.store.treePath(tree);
      const title = fetched ? `${step.title} from ${fetched.cache}` : step.title;
      return { title, path, faults: differences(fresh, await listTree(path)) };
    };
    return Promise.all([...new Set(names.flatMap((name) => stepsNamed(name, all, eager)))].map(compare));
  });
}

/** The targets' own steps come before the host's of the same name, such as its sysroot. */
function stepsNamed(name: string, all: readonly Step[], eager: readonly Step[]): Step[] {
  const named = all.filter((step) => step.name === name.toLowerCase());
  const own = named.filter(({ target }) => eager.some((step) => step.target === target));
  if (named.length > 0) return own.length > 0 ? own : named;
  throw new TspkgError('unknown-package', `the lock has nothing named \`${name}\` that is built from source`, {
    details: [`it has ${[...new Set(all.map((step) => step.name))].sort().join(', ')}`],
  });
}
