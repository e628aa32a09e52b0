import { projectCatalog } from '../install/project-catalog.ts';
import { findProject } from '../model/project-folder.ts';
import type { Catalog } from '../model/recipe/recipe.ts';
import { readLock } from '../project/lockfile.ts';
import { readManifest } from '../project/manifest.ts';
import { builtinCatalog } from '../recipe/catalog.ts';
import { type SessionOptions, withSession } from '../store/session.ts';

/** The recipes that the project in the working folder sees, or tspkg's own where there is no project. */
export async function visibleCatalog(options: SessionOptions): Promise<Catalog> {
  const root = findProject();
  const manifest = root === undefined ? undefined : readManifest(root);
  if (manifest?.data.recipes === undefined) return builtinCatalog();
  const lock = readLock(manifest.root)?.lock;
  const pinned = { update: false, frozen: false };
  return (await withSession(options, (session) => projectCatalog(session, manifest, lock, pinned))).catalog;
}
