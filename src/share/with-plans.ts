import { existsSync } from 'node:fs';
import { install } from '../install/ensure.ts';
import { lockProject } from '../install/lock-project.ts';
import type { InstallOptions } from '../install/options.ts';
import { type Plan, planProject } from '../install/plan.ts';
import { projectStore } from '../install/project-store.ts';
import { namedProfile } from '../model/profile.ts';
import { requireProject } from '../model/project-folder.ts';
import { readLock } from '../project/lockfile.ts';
import { type Manifest, readManifest } from '../project/manifest.ts';
import { selectTargets } from '../project/select.ts';
import type { Step } from '../step/step.ts';
import { runtimeSteps } from '../step/toolchain.ts';
import { type Session, withSession } from '../store/session.ts';
import { writeShim } from '../store/shim.ts';
import type { Store } from '../store/store.ts';

export interface PlannedProject {
  readonly session: Session;
  readonly manifest: Manifest;
  readonly plans: readonly Plan[];
  /** The steps that unpack its npm packages of recipes. */
  readonly recipeSteps: readonly Step[];
}

/** Runs `work` on the plans of the lock on disk. It installs first only where that lock is missing or stale. */
export function withPlans<T>(options: InstallOptions, work: (project: PlannedProject) => Promise<T>): Promise<T> {
  const root = requireProject(options.cwd);
  const inSession = async (session: Session) => {
    const manifest = readManifest(root);
    const targets = selectTargets(manifest.targets, options.targets);
    const old = readLock(root)?.lock;
    let locked = await lockProject(session, manifest, old, { frozen: options.frozen });
    if (locked.stale) {
      await install(options);
      locked = await lockProject(session, manifest, readLock(root)?.lock);
    }
    writeShim(session.store);
    return work({
      session,
      manifest,
      plans: planProject(locked, targets, namedProfile(options.profile)),
      recipeSteps: locked.steps,
    });
  };
  return withSession(options, inSession, projectStore(root, options.home));
}

/** Those of the steps that the store has. */
export function present(store: Store, steps: readonly Step[]): Step[] {
  return steps.filter(({ key }) => existsSync(store.linkPath(key)));
}

/** The runtimes for sanitizers, coverage and OpenMP that have been used. Few projects need them all. */
export function usedRuntimes(store: Store, plans: readonly Plan[]): Step[] {
  return present(
    store,
    plans.flatMap(({ toolchain }) => runtimeSteps(toolchain)),
  );
}

export function distinct(steps: readonly Step[]): Step[] {
  return [...new Map(steps.map((step) => [step.key, step])).values()];
}
