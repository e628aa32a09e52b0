import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { writeAtomic } from '../base/files.ts';
import { sha256 } from '../base/text/canonical.ts';
import { composeEnvironment } from '../emit/compose.ts';
import { execSteps } from '../exec/invocation.ts';
import { LINKS } from '../model/project-folder.ts';
import { ownedBy, PROVIDERS } from '../providers/list.ts';
import type { Runner } from '../step/runner.ts';
import type { Step } from '../step/step.ts';
import { withNeeds } from '../step/step.ts';
import { linkedRoot } from '../store/linked-root.ts';
import { environmentTable } from '../store/results.ts';
import type { Store } from '../store/store.ts';
import { listTree } from '../store/tree.ts';
import type { InstalledEnvironment } from './activate.ts';
import { eagerSteps, lazySteps, type Plan } from './plan.ts';
import { rememberLazy } from './provision.ts';
import type { ReadyEnvironment } from './ready.ts';

/**
 * Makes a plan's steps present, in parallel, and composes its environment. `all` includes what comes on first use,
 * and `bundled` that part of it which a bundle brought. `keep` is what else the project needs `store gc` to leave.
 */
export async function realize(
  runner: Runner,
  plan: Plan,
  { all = false, keep = [], bundled }: { all?: boolean; keep?: readonly Step[]; bundled?: ReadonlySet<string> } = {},
): Promise<InstalledEnvironment & ReadyEnvironment> {
  const { session } = runner;
  const { store } = session;
  const [eager, lazy] = [eagerSteps(plan), [...lazySteps(plan), ...execSteps(plan.target)]];
  if (store.writable) await rememberLazy(store, plan);
  // A launcher takes whatever is there, so this is the time to replace what the project's keys do not vouch for.
  const now = lazy.filter(({ key }) => all || bundled?.has(key) || existsSync(store.linkPath(key)));
  await runner.needAll([...eager, ...now]);
  for (const provider of PROVIDERS)
    provider.inspect?.(
      session,
      ownedBy(provider, plan.libraries, ({ name }) => name),
      plan.target,
    );
  await warnOfOldParts(runner, plan);
  const root = await composeEnvironment(session, plan);
  const used = withNeeds([...eager, ...lazy, ...keep]).map(({ key }) => key);
  if (store.writable) {
    await environmentTable(store).set(basename(root), { keys: used, plan: planHash(plan) });
    const listing = store.path('listings', basename(root));
    if (!existsSync(listing)) writeAtomic(listing, (await listTree(root)).join(''));
  }
  return { target: plan.target, root, keys: eager.map(({ key }) => key) };
}

/** An edition changes a part of the toolchain to correct it, which the user of the earlier one should know. */
async function warnOfOldParts(runner: Runner, { toolchain }: Plan): Promise<void> {
  for (const part of toolchain.parts) {
    if (!(await runner.result(part)).step.successor) continue;
    const message = `${part.title} was built by an earlier tspkg, and this one corrects faults in it: run \`tspkg update\``;
    runner.session.report({ type: 'warning', message });
  }
}

/** The plans that the project's links already fulfil. Any other link would keep a build on old libraries. */
export async function stillLinked(store: Store, project: string, plans: readonly Plan[]): Promise<Plan[]> {
  const fulfilled = async (plan: Plan) => {
    const record = await environmentTable(store).get(
      basename(linkedRoot(join(project, LINKS, plan.target.name)) ?? ''),
    );
    return record?.plan === planHash(plan) && eagerSteps(plan).every(({ key }) => existsSync(store.linkPath(key)));
  };
  const verdicts = await Promise.all(plans.map(fulfilled));
  return plans.filter((_, index) => verdicts[index]);
}

function planHash(plan: Plan): string {
  return sha256([...eagerSteps(plan), ...lazySteps(plan)].map(({ key }) => key).join());
}
