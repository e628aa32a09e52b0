import { TspkgError } from '../base/errors.ts';
import { LOCKFILE, MANIFEST, requireProject } from '../model/project-folder.ts';
import { readLock } from '../project/lockfile.ts';
import { readManifest } from '../project/manifest.ts';
import { type SessionOptions, withSession } from '../store/session.ts';
import { type LockedProject, lockProject } from './lock-project.ts';

/** The project as an install would lock it. It builds nothing, and writes nothing to the project. */
export function viewProject(options: SessionOptions & { readonly cwd?: string }): Promise<LockedProject> {
  const manifest = readManifest(requireProject(options.cwd));
  const old = readLock(manifest.root)?.lock;
  return withSession(options, (session) => lockProject(session, manifest, old));
}

/** For what speaks of the lock itself, so that a stale one is refused. */
export async function viewLock(options: SessionOptions & { readonly cwd?: string }): Promise<LockedProject> {
  const project = await viewProject(options);
  if (!project.stale) return project;
  throw new TspkgError('stale-lock', `${LOCKFILE} is missing or does not match ${MANIFEST} and its recipes`, {
    hint: 'run `tspkg install`; a program that was built before then may not match the new lock',
  });
}
