import { type CacheSpec, cacheSpecs, parseCache } from '../cache/spec.ts';
import { located, type Manifest } from './manifest.ts';

/** The caches to ask, in order: `first`, those of TSPKG_CACHE, and the manifest's. */
export function projectCaches(manifest: Manifest | undefined, first?: string): CacheSpec[] {
  return cacheSpecs(manifest ? listedCaches(manifest) : [], first).map((spec) => ({
    ...spec,
    project: manifest?.root,
  }));
}

function listedCaches({ data, root, toml }: Manifest): CacheSpec[] {
  return (data.caches ?? []).map((entry, index) => {
    const table = typeof entry === 'string' ? { location: entry } : entry;
    const spec = located(toml, ['caches', index], () => parseCache(table.location, root));
    return { ...spec, keys: table.keys ?? [], tokenVariable: table['token-env'] };
  });
}
