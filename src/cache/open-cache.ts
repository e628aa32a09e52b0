import type { Session } from '../store/session.ts';
import type { Cache } from './cache.ts';
import type { CacheSpec } from './spec.ts';

/** Loads only the kind of cache that is used. */
export async function openCache(session: Session, spec: CacheSpec, use: 'read' | 'write'): Promise<Cache> {
  if (spec.kind === 'folder') return (await import('./folder-cache.ts')).folderCache(spec.location);
  if (spec.kind === 'http') return (await import('./http-cache.ts')).httpCache(session, spec, use);
  if (spec.kind === 'oci') return (await import('./oci-cache.ts')).ociCache(session, spec, use);
  return (await import('./npm-cache.ts')).npmCache(session, spec, use);
}
