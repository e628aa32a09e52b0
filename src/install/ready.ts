import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ifExists, readJson, writeAtomic } from '../base/files.ts';
import { buildId } from '../base/self.ts';
import { sha256 } from '../base/text/canonical.ts';
import { profileFolder } from '../model/profile.ts';
import { LOCKFILE, MANIFEST } from '../model/project-folder.ts';
import { HOST } from '../model/target/host.ts';
import type { Target } from '../model/target/target.ts';
import { untilFree } from '../store/lock.ts';
import { type Store, shortName } from '../store/store.ts';
import { activate, type InstalledEnvironment, writeShim } from './activate.ts';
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

/** The bytes of a project's manifest and lock, where it has them. */
export type ProjectBytes = readonly [manifest: Buffer | undefined, lock: Buffer | undefined];

export type Select = (targets: readonly Target[]) => Target[];

export function projectBytes(project: string): ProjectBytes {
  const read = (name: string) => ifExists(() => readFileSync(join(project, name)));
  return [read(MANIFEST), read(LOCKFILE)];
}

/** Links and returns the selected environments, if this tspkg has installed this manifest and lock in this store. */
export async function useReady(
  store: Store,
  project: string,
  select: Select,
  profile: string,
): Promise<InstalledEnvironment[] | undefined> {
  const bytes = projectBytes(project);
  const ready = readJson<Ready>(readyPath(store, bytes)) ?? readJson<Ready>(readyPath(store, bytes, project));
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
  // A gc that began before the links were made does not know of them.
  await untilFree(store.path('locks', 'gc'));
  return whole() ? environments : undefined;
}

export function rememberReady(store: Store, bytes: ProjectBytes, ready: Ready): void {
  const path = readyPath(store, bytes, ready.local?.project);
  const old = readJson<Ready>(path);
  const environments = { ...(areCurrent(old?.local?.stamps ?? {}) && old?.environments), ...ready.environments };
  writeAtomic(path, JSON.stringify({ ...ready, environments }));
}

function readyPath(store: Store, bytes: ProjectBytes, project = ''): string {
  // A store may go from one kind of container to another, whose libraries do not start the same tools.
  const system = ifExists(() => readFileSync('/etc/os-release', 'latin1'));
  const facts = [buildId(), HOST, system, store.root, project, ...bytes.map((each) => (each ? sha256(each) : 'none'))];
  return store.path('ready', `${shortName(sha256(facts.join('\n')))}.json`);
}
