import { join } from 'node:path';
import { LINKS } from '../model/project-folder.ts';
import { Store } from '../store/store.ts';

/** The store for a project. Beside a read-only store, environments are made within the project. */
export function projectStore(project: string, home?: string): Store {
  return new Store(home, join(project, LINKS, 'store'));
}
