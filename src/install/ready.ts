import { existsSync } from 'node:fs';
import { readJson, writeAtomic } from '../base/files.ts';
import { profileFolder } from '../model/profile.ts';
import type { Target } from '../model/target/target.ts';
import { untilFree } from '../store/lock.ts';
import { writeShim } from '../store/shim.ts';
import type { Store } from '../store/store.ts';
import { activate, type InstalledEnvironment } from './activate.ts';
import { currentReadyPaths, type ProjectBytes, readyPaths } from './ready-paths.ts';
import { areCurrent, type Stamps } from './stamps.ts';

/** What an install found for one manifest and lock, kept so that the next command need not even parse them. */
interface Ready {
  readonly targets: readonly Target[];
  /** By their paths in `.tspkg/`. */
  readonly environments: Readonly<Record<string, ReadyEnvironment>>;
  /** Where the project has recipes or patches of its own. The record is then that project's alone. */
  readonly local?: { readonly project: string; readonly stamps: Stamps };
}

export interface ReadyEnvironment {
  readonly root: string;
  /** The build keys of the trees that it uses from the start. */
  readonly keys: readonly string[];
}

export type Select = (targets: readonly Target[]) => Target[];

/** Links and returns the selected environments, if this tspkg has installed this manifest and lock in this store. */
export async function useReady(
  store: Store,
  project: string,
  select: Select,
  profile: string,
): Promise<InstalledEnvironment[] | undefined> {
  const { shared, own, keep } = currentReadyPaths(store, project);
  const ready = (existsSync(shared) ? readJson<Ready>(shared) : undefined) ?? readJson<Ready>(own);
  if (!ready?.targets || !ready.environments || !areCurrent(ready.local?.stamps ?? {})) return undefined;
  const found = select(ready.targets).map((target) => ({
    target,
    root: '',
    keys: [],
    ...ready.environments[profileFolder(profile) + target.name],
  }));
  const whole = () =>
    found.every(({ root, keys }) => [root, ...keys.map((key) => store.linkPath(key))].every(existsSync));
  if (!whole()) return undefined;
  const environments = found.map(({ target, root }) => ({ target, profile, root }));
  activate(
    store,
    project,
    environments,
    Object.values(ready.environments).map(({ root }) => root),
  );
  writeShim(store);
  for (const { root } of environments) writeShim(store, store.shimFor(root));
  keep();
  // A gc that began before the links were made does not know of them.
  await untilFree(store.path('locks', 'gc'));
  return whole() ? environments : undefined;
}

export function rememberReady(store: Store, bytes: ProjectBytes, ready: Ready): void {
  const path = readyPaths(store, ready.local?.project ?? '', bytes)[ready.local ? 'own' : 'shared'];
  const old = readJson<Ready>(path);
  const environments = { ...(areCurrent(old?.local?.stamps ?? {}) && old?.environments), ...ready.environments };
  writeAtomic(path, JSON.stringify({ ...ready, environments }));
}
