import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderCatalog } from '../../src/recipe/catalog.ts';
import { brokenReleases, revisionLines } from '../../src/recipe/released.ts';
import { folderWith, ROOT } from '../support/folders.js';
import { recipeText } from './recipes.js';

const released = readFileSync(join(ROOT, 'recipes', 'released.txt'), 'utf8')
  .split('\n')
  .filter(Boolean);

test('no released revision of a recipe has been edited or dropped', () => {
  expect(brokenReleases(released, revisionLines())).toEqual([]);
});

test('every revision in the catalogue is guarded', () => {
  expect(
    revisionLines().filter((line) => !released.includes(line)),
    'run `npm run release-recipes`',
  ).toEqual([]);
});

test('the guard tells an edit and a drop from an addition', () => {
  const lines = (files) => revisionLines(folderCatalog(folderWith(files)));
  const before = lines({ 'a/recipe.toml': recipeText(), 'b/recipe.toml': recipeText(), 'c/recipe.toml': recipeText() });
  const after = lines({
    'a/recipe.toml': recipeText({ build: { style: 'cmake' } }),
    'c/recipe.toml': recipeText(),
    'd/recipe.toml': recipeText(),
  });
  expect(brokenReleases(before, after).map((line) => line.split(':')[0])).toEqual([
    'a 1.0 revision 0 was edited',
    'b 1.0 revision 0 was dropped',
  ]);
});
