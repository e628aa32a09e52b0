import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ifExists, isWritable, removeAll, writeAtomic, writeChanged } from '../base/files.ts';
import { sha256 } from '../base/text/canonical.ts';
import { quickHash } from '../base/text/quick-hash.ts';
import { writeSolutionProps } from '../emit/formats/visual-studio.ts';
import { linkEnvironment } from '../emit/link.ts';
import { profileFolder } from '../model/profile.ts';
import { LINKS } from '../model/project-folder.ts';
import type { Target } from '../model/target/target.ts';
import { linkedRoots } from '../store/linked-root.ts';
import { type Store, shortName } from '../store/store.ts';

/** A target's environment in the store. */
export interface InstalledEnvironment {
  readonly target: Target;
  readonly profile: string;
  /** Its folder, which `.tspkg/<target>` or `.tspkg/<profile>/<target>` links to. */
  readonly root: string;
}

/** The path of an environment's link in `.tspkg/`. */
export function linkPathOf({ profile, target }: Omit<InstalledEnvironment, 'root'>): string {
  return profileFolder(profile) + target.name;
}

/**
 * Links environments into a project, and drops every other link but those to `current` environments. It writes only
 * what differs, and nothing in a read-only project, where `run`, `flags` and `env` work without links.
 */
export function activate(
  store: Store,
  project: string,
  environments: readonly InstalledEnvironment[],
  current: readonly string[] = [],
) {
  const links = join(project, LINKS);
  if (!existsSync(links) && !isWritable(project)) return;
  if (!existsSync(join(links, '.gitignore'))) writeAtomic(join(links, '.gitignore'), '*\n');
  for (const { target, profile, root } of environments)
    linkEnvironment(project, join(links, profileFolder(profile)), target.name, root);
  // After the links: gc forgets a project that has none.
  if (store.writable) register(store, project);
  for (const { entry, root } of linkedRoots(links)) {
    if (!entry.endsWith('.tmp') && !current.includes(root) && !environments.some((each) => each.root === root))
      removeAll(entry);
  }
  writeSolutionProps(links);
}

/** Tells gc of a project. */
function register(store: Store, project: string): void {
  const file = store.path('projects', quickHash(project));
  const holder = ifExists(() => readFileSync(file, 'utf8'));
  if (holder !== project)
    writeChanged(holder === undefined ? file : store.path('projects', shortName(sha256(project))), project);
}
