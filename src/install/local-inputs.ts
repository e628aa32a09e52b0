import { join, resolve } from 'node:path';
import { listFolder } from '../base/files.ts';
import { pathsOfSource } from '../fetch/local-folder.ts';
import { partsOf } from '../model/origin.ts';
import { requirementsFor } from '../project/manifest.ts';
import { RECIPE_FILE } from '../recipe/load.ts';
import { lockedRecipe } from '../recipe/locked-recipe.ts';
import type { LockedProject } from './lock-project.ts';

/** The files and folders, beside manifest and lock, whose change could change what a project installs. */
export function localInputs({ manifest, lock, catalog, hostCatalog }: LockedProject): string[] {
  const { root, targets, data } = manifest;
  const inProject = (path: string) => resolve(root, path.replaceAll('\\', '/'));
  const folders = [data.recipes ?? []].flat().flatMap((entry) => (entry.startsWith('npm:') ? [] : inProject(entry)));
  const patches = targets
    .flatMap((target) => requirementsFor(manifest, target))
    .flatMap(({ written }) => written.patches ?? []);
  const recipes = Object.values(lock.target)
    .flatMap(({ libraries, tools }) => [
      ...Object.entries(libraries).map(([name, node]) => ({ name, node, from: catalog })),
      ...Object.entries(tools).map(([name, node]) => ({ name, node, from: hostCatalog })),
    ])
    .filter(({ name, from }) => folders.some((folder) => from.get(name)?.folder.startsWith(folder)))
    .map(({ name, node, from }) => lockedRecipe(from, name, node));
  const sources = recipes.flatMap(({ source }) => source.origins.flatMap(partsOf));
  return [
    ...patches.map(inProject),
    // A new recipe may take the place of one of the catalogue's.
    ...folders.flatMap((folder) => [folder, ...listFolder(folder).map((name) => join(folder, name, RECIPE_FILE))]),
    ...recipes.flatMap(({ folder }) => pathsOfSource({ folder }).concat(join(folder, RECIPE_FILE))),
    ...sources.flatMap(({ folder, exclude, file }) => (folder ? pathsOfSource({ folder, exclude }) : (file ?? []))),
  ];
}
