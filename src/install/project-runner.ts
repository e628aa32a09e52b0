import { Caches } from '../cache/caches.ts';
import { projectCaches } from '../project/caches.ts';
import type { Manifest } from '../project/manifest.ts';
import { Runner } from '../step/runner.ts';
import type { Session } from '../store/session.ts';

/** A runner that asks the caches of TSPKG_CACHE and of the manifest before it builds. */
export function projectRunner(session: Session, manifest: Manifest | undefined, options: { noBuild?: boolean } = {}) {
  return new Runner(session, { prebuilts: new Caches(session, projectCaches(manifest)), noBuild: options.noBuild });
}
