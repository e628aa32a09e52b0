import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { ifExists, linkTarget, listFolder } from '../base/files.ts';
import { LINKS } from '../model/project-folder.ts';
import { linkedRoots } from './linked-root.ts';
import { environmentTable, type Result } from './results.ts';
import type { Store } from './store.ts';
import { workFolders } from './workspace.ts';

export interface InUse {
  /** What a project links to, or was built with. */
  readonly used: ReadonlySet<string>;
  /** What a running tspkg has asked to keep. */
  readonly held: ReadonlySet<string>;
  /** The downloads behind what is used. They can be fetched again. */
  readonly sources: ReadonlySet<string>;
  /** The records of projects that link to nothing any more. */
  readonly abandoned: readonly string[];
}

/** The paths in the store that something still needs. The caller holds the gc lock. */
export async function findInUse(store: Store, results: ReadonlyMap<string, Result>): Promise<InUse> {
  // Runs before projects: a run that ends in between has linked its project by then.
  const held = new Set(workFolders(store).live.flatMap((folder) => heldBy(store, folder)));
  const used = new Set<string>();
  const abandoned: string[] = [];
  for (const name of listFolder(store.path('projects'))) {
    const environments = projectEnvironments(store, store.path('projects', name));
    for (const path of environments) used.add(path);
    if (environments.length === 0 && !name.endsWith('.tmp')) abandoned.push(store.path('projects', name));
  }
  const sources = new Set<string>();
  for (const paths of [used, held]) {
    for (const name of listFolder(store.path('envs')).filter((each) => paths.has(store.path('envs', each)))) {
      for (const key of (await environmentTable(store).get(name))?.keys ?? []) paths.add(store.linkPath(key));
    }
    // A link may lead to a result that is filed under another key.
    for (const name of listFolder(store.path('links')).filter((each) => paths.has(store.path('links', each)))) {
      paths.add(store.path('trees', basename(linkTarget(store.path('links', name)) ?? name)));
    }
    for (const [key, { tree, blobs }] of results) {
      if (paths.has(store.linkPath(key))) paths.add(store.treePath(tree));
      if (paths.has(store.treePath(tree))) for (const hash of blobs) sources.add(store.blobPath(hash));
    }
  }
  return { used, held, sources, abandoned };
}

function heldBy(store: Store, folder: string): string[] {
  const lines = ifExists(() => readFileSync(join(folder, 'held'), 'utf8'))?.split('\n') ?? [];
  return lines.filter(Boolean).map((line) => join(store.root, line));
}

/** By name, since a project may reach this store by another path. */
function projectEnvironments(store: Store, record: string): string[] {
  try {
    const links = join(readFileSync(record, 'utf8'), LINKS);
    return linkedRoots(links).map(({ root }) => store.path('envs', basename(root)));
  } catch {
    return [];
  }
}
