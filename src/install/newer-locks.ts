import type { Update } from '../model/node.ts';
import type { Manifest } from '../project/manifest.ts';
import type { TargetTable } from '../project/manifest-schema.ts';
import type { Session } from '../store/session.ts';
import { type LockedProject, lockProject } from './lock-project.ts';

/** The project as `tspkg update` would leave it. Nothing is written to it. */
export function afterUpdate(session: Session, { manifest, lock }: LockedProject, update: Update) {
  return lockProject(session, manifest, lock, { update });
}

/** The same, if the manifest allowed any version of what it asks for. */
export function afterWidening(session: Session, project: LockedProject, update: Update) {
  const { data } = project.manifest;
  const target = mapValues(data.target, (table) => ({ ...table, ...widened(table) }));
  const manifest: Manifest = { ...project.manifest, data: { ...data, ...widened(data), target } };
  return afterUpdate(session, { ...project, manifest }, update);
}

function widened({ dependencies, tools }: Pick<TargetTable, 'dependencies' | 'tools'>) {
  const any = (table: TargetTable['dependencies']) =>
    mapValues(table, (value) => (typeof value === 'string' ? '*' : { ...value, version: '*' }));
  return { dependencies: any(dependencies), tools: any(tools) };
}

function mapValues<T, U>(table: Record<string, T> | undefined, change: (value: T) => U): Record<string, U> {
  return Object.fromEntries(Object.entries(table ?? {}).map(([key, value]) => [key, change(value)]));
}
