import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { composeEnvironment } from '../emit/compose.ts';
import type { Runner } from '../step/runner.ts';
import { writeAtomic } from '../store/files.ts';
import { environmentTable } from '../store/results.ts';
import { listTree } from '../store/tree.ts';
import type { InstalledEnvironment } from './activate.ts';
import { eagerSteps, lazySteps, type Plan, withNeeds } from './plan.ts';
import { rememberLazy } from './provision.ts';
import type { ReadyEnvironment } from './ready.ts';

/** Makes a plan's steps present, in parallel, and composes its environment. `all` includes what comes on first use. */
export async function realize(
  runner: Runner,
  plan: Plan,
  all = false,
): Promise<InstalledEnvironment & ReadyEnvironment> {
  const { session } = runner;
  const { store } = session;
  const [eager, lazy] = [eagerSteps(plan), lazySteps(plan)];
  if (store.writable) await rememberLazy(store, plan);
  await Promise.all([...eager, ...(all ? lazy : [])].map((step) => runner.need(step)));
  const root = await composeEnvironment(session, plan);
  const used = withNeeds([...eager, ...lazy]).map(({ key }) => key);
  if (store.writable) {
    await environmentTable(store).set(basename(root), { keys: used });
    const listing = store.path('listings', basename(root));
    if (!existsSync(listing)) writeAtomic(listing, (await listTree(root)).join(''));
  }
  return { target: plan.target, root, keys: eager.map(({ key }) => key) };
}
