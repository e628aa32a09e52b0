import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { TspkgError } from '../base/errors.ts';
import { buildId } from '../base/self.ts';
import { EDITION } from '../model/edition.ts';
import { findProject, LINKS, MANIFEST } from '../model/project-folder.ts';
import { parseTarget } from '../model/target/target.ts';
import { format1TargetSchema, fromFormat1 } from '../project/lock-format-1.ts';
import type { LockedTarget } from '../project/lock-schema.ts';
import { type Manifest, readManifest } from '../project/manifest.ts';
import { builtinCatalog } from '../recipe/catalog.ts';
import type { Session } from '../store/session.ts';
import { type SessionOptions, withSession } from '../store/session.ts';
import type { Store } from '../store/store.ts';
import { Table } from '../store/table.ts';
import { lockTools } from './lock-tools.ts';
import { type Plan, planTarget, provisionedSteps } from './plan.ts';
import { projectRunner } from './project-runner.ts';

/** Enough of a lock to plan a lazy step again. An environment is shared, so its launchers know of no project. */
interface LazyRecord {
  readonly target: string;
  readonly edition: number;
  readonly locked: LockedTarget;
}

/** Brings the part with this build key, which a launcher found missing. */
export function provision(key: string, options: SessionOptions): Promise<void> {
  return withSession(options, async (session) => {
    const table = lazyTable(session.store);
    const record =
      (await table.get(ownName(key))) ?? (await table.get(key)) ?? (await format1Record(session.store, key));
    const plan = record && record.edition <= EDITION ? await planRecord(session, record) : undefined;
    const step = plan && provisionedSteps(plan).find((each) => each.key === key);
    if (!step) {
      throw new TspkgError(
        'stale-environment',
        'this environment was made by another tspkg, or its store has changed',
        {
          hint: 'run `tspkg install` in the project',
        },
      );
    }
    await projectRunner(session, await askingManifest(session.store, key)).need(step);
  });
}

export async function rememberLazy(store: Store, plan: Plan): Promise<void> {
  const locked = { ...plan.locked, libraries: {}, tools: plan.lazyNodes };
  const record = { target: plan.target.name, edition: plan.edition, locked };
  for (const { key } of provisionedSteps(plan))
    for (const name of [key, ownName(key)]) await lazyTable(store).set(name, record);
}

/** Another version may write over the record of a part that both have, and name other tools in it that this one lacks. */
function ownName(key: string): string {
  return `${key}-${buildId().slice(0, 16)}`;
}

async function planRecord(session: Session, { target: name, edition, locked }: LazyRecord): Promise<Plan> {
  const [target, catalog] = [{ ...parseTarget(name), cpu: locked.cpu, link: locked.link }, builtinCatalog()];
  const tools = await lockTools(locked, [], locked.tools, { session, target, catalog, suite: '', frozen: true });
  return planTarget(locked, edition, { ...locked, tools }, { target, catalog, hostCatalog: catalog });
}

/** The environments of a tspkg that wrote locks of format 1 call the newest one too. */
async function format1Record(store: Store, key: string): Promise<LazyRecord | undefined> {
  const record = await new Table<{ target: string; locked: unknown }>(store, 'lazy').get(key);
  const old = format1TargetSchema.safeParse(record?.locked).data;
  return (
    record &&
    old && {
      target: record.target,
      edition: 1,
      locked: { ...fromFormat1(record.target, old), glibc: old.debian?.glibc },
    }
  );
}

/** Notes whose caches have a plan's lazy parts. A path, since an address of a cache may hold a secret. */
export async function rememberCaches(store: Store, { root, data }: Manifest, plans: readonly Plan[]): Promise<void> {
  if (!data.caches?.length || !store.writable) return;
  for (const { key } of plans.flatMap(provisionedSteps)) await projectTable(store).set(key, root);
}

/** The manifest of the installed project that the launcher runs in, or else of the last one with caches for this part. */
async function askingManifest(store: Store, key: string): Promise<Manifest | undefined> {
  const root = [findProject(), await projectTable(store).get(key)].find(
    (folder) => folder !== undefined && [MANIFEST, LINKS].every((name) => existsSync(join(folder, name))),
  );
  return root === undefined ? undefined : readManifest(root);
}

function projectTable(store: Store): Table<string> {
  return new Table(store, 'lazy-projects');
}

function lazyTable(store: Store): Table<LazyRecord> {
  return new Table(store, 'lazy-graphs');
}
