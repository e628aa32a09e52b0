import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { writeAtomic } from '../base/files.ts';
import { sha256 } from '../base/text/canonical.ts';
import { missingInterpreters } from '../build/interpreters.ts';
import { composeEnvironment } from '../emit/compose.ts';
import { execSteps } from '../exec/invocation.ts';
import { profileNames } from '../model/profile.ts';
import { LINKS } from '../model/project-folder.ts';
import type { Target } from '../model/target/target.ts';
import { ownedBy, PROVIDERS } from '../providers/list.ts';
import type { Runner } from '../step/runner.ts';
import { isCached, type Step, withNeeds } from '../step/step.ts';
import { runtimeSteps, runtimesFor } from '../step/toolchain.ts';
import { linkedRoot } from '../store/linked-root.ts';
import { environmentTable } from '../store/results.ts';
import type { Store } from '../store/store.ts';
import { listTree } from '../store/tree.ts';
import { type InstalledEnvironment, linkPathOf } from './activate.ts';
import type { LockedProject } from './lock-project.ts';
import { eagerSteps, lazySteps, type Plan, planProject } from './plan.ts';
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
  const runtimes = runtimeSteps(plan.toolchain);
  const isThere = ({ key }: Step) => bundled?.has(key) || existsSync(store.linkPath(key));
  const now = [...(all ? lazy : lazy.filter(isThere)), ...runtimes.filter(isThere), ...profileRuntimes(plan)];
  const interpreters = missingInterpreters(plan.tools.flatMap(({ hostPrograms = [] }) => hostPrograms));
  eager.push(...interpreters.map(({ step }) => step));
  await runner.needAll([...eager, ...now]);
  for (const provider of PROVIDERS)
    provider.inspect?.(
      session,
      ownedBy(provider, plan.libraries, ({ name }) => name),
      plan.target,
    );
  await warnOfOldParts(runner, plan);
  const root = await composeEnvironment(session, { ...plan, tools: [...plan.tools, ...interpreters] });
  const used = withNeeds([...eager, ...lazy, ...runtimes, ...keep]).map(({ key }) => key);
  if (store.writable) {
    await environmentTable(store).set(basename(root), { keys: used, plan: planHash(plan) });
    const listing = store.path('listings', basename(root));
    if (!existsSync(listing)) writeAtomic(listing, (await listTree(root)).join(''));
  }
  return { target: plan.target, profile: plan.profile, root, keys: eager.map(({ key }) => key) };
}

/** What every link of the profile needs. */
function profileRuntimes({ toolchain }: Plan): Step[] {
  return runtimesFor(toolchain, toolchain.profile?.cflags ?? []);
}

/** An edition changes a part of the toolchain to correct it, which the user of the earlier one should know. */
async function warnOfOldParts(runner: Runner, { toolchain }: Plan): Promise<void> {
  for (const part of toolchain.parts.filter(isCached)) {
    if (!(await runner.result(part)).step.successor) continue;
    const message = `${part.title} was built by an earlier tspkg, and this one corrects faults in it: run \`tspkg update\``;
    runner.session.report({ type: 'warning', message });
  }
}

/** The plans, among the `others`, that the project's links already fulfil. Any other link would keep a build on old libraries. */
export async function stillLinked(
  store: Store,
  project: LockedProject,
  isOther: (profile: string, target: Target) => boolean,
): Promise<Plan[]> {
  const { root, targets, data } = project.manifest;
  const kept: Plan[] = [];
  for (const profile of profileNames(data.profile)) {
    for (const target of targets.filter((each) => isOther(profile, each))) {
      const linked = linkedRoot(join(root, LINKS, linkPathOf({ profile, target })));
      const record = linked && (await environmentTable(store).get(basename(linked)));
      const [plan] = record ? planProject(project, [target], profile) : [];
      if (!record || !plan || record.plan !== planHash(plan)) continue;
      if (eagerSteps(plan).every(({ key }) => existsSync(store.linkPath(key)))) kept.push(plan);
    }
  }
  return kept;
}

function planHash(plan: Plan): string {
  return sha256([...eagerSteps(plan), ...lazySteps(plan)].map(({ key }) => key).join());
}
