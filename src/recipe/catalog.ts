import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../self.ts';
import { listFolder } from '../store/files.ts';
import { loadRecipe } from './load.ts';
import type { Catalog, Recipe } from './recipe.ts';
import { nameSchema } from './schema.ts';

/** The recipes that ship with tspkg. Toolchains and host tools come from here alone. */
export function builtinCatalog(): Catalog {
  return folderCatalog(join(PACKAGE_ROOT, 'recipes'));
}

/** The recipes in a folder, each read when it is first asked for. */
export function folderCatalog(root: string): Catalog {
  const loaded = new Map<string, Recipe>();
  const has = (name: string) => nameSchema.safeParse(name).success && existsSync(join(root, name, 'recipe.toml'));
  return {
    get(name) {
      if (!loaded.has(name) && has(name)) loaded.set(name, loadRecipe(name, join(root, name)));
      return loaded.get(name);
    },
    names: () => listFolder(root).filter(has),
  };
}
