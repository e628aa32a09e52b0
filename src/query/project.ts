import { type LockedProject, lockProject } from '../install/lock-project.ts';
import { requireProject } from '../project/find.ts';
import { readLock } from '../project/lockfile.ts';
import { type Manifest, readManifest } from '../project/manifest.ts';
import { type SessionOptions, withSession } from '../session.ts';
import { canonicalJson } from '../text/canonical.ts';

export interface ViewedProject extends LockedProject {
  readonly manifest: Manifest;
  /** Whether an install would change the lock on disk, or write the first. */
  readonly stale: boolean;
}

/** The project as an install would lock it. It builds nothing, and writes nothing to the project. */
export function viewProject(options: SessionOptions & { readonly cwd?: string }): Promise<ViewedProject> {
  const manifest = readManifest(requireProject(options.cwd));
  const old = readLock(manifest.root)?.lock;
  return withSession(options, async (session) => {
    const locked = await lockProject(session, manifest, old);
    return { ...locked, manifest, stale: canonicalJson(locked.lock) !== canonicalJson(old ?? null) };
  });
}
