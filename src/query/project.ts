import { canonicalJson } from '../base/text/canonical.ts';
import { type LockedProject, lockProject } from '../install/lock-project.ts';
import { requireProject } from '../model/project-folder.ts';
import { readLock } from '../project/lockfile.ts';
import { type Manifest, readManifest } from '../project/manifest.ts';
import { type SessionOptions, withSession } from '../store/session.ts';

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
