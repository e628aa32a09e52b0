import { allRecipes } from '../model/recipe/find.ts';
import type { Catalog } from '../model/recipe/recipe.ts';
import { builtinCatalog } from './catalog.ts';

/** A line for each revision of each version: `NAME VERSION REVISION HASH`. */
export function revisionLines(catalog: Catalog = builtinCatalog()): string[] {
  const versions = allRecipes(catalog).flatMap((recipe) => recipe.versions);
  return versions.map(({ name, version, revision, hash }) => `${name} ${version} ${revision} ${hash}`).sort();
}

/** What became of the released revisions that are no longer as they were. Locks pin them, so there must be none. */
export function brokenReleases(released: readonly string[], current: readonly string[]): string[] {
  const revisionOf = (line: string) => line.slice(0, line.lastIndexOf(' '));
  const present = new Set(current.map(revisionOf));
  return released
    .filter((line) => !current.includes(line))
    .map((line) => {
      const [name, version, revision] = line.split(' ');
      const fate = present.has(revisionOf(line)) ? 'was edited' : 'was dropped';
      return `${name} ${version} revision ${revision} ${fate}: restore it, and add a version or a revision instead`;
    });
}
