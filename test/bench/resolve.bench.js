import { importSource } from '../../scripts/import-source.js';
import { recipeText } from '../recipe/recipes.js';
import { folderWith } from '../support/folders.js';
import { bareNode, medians, seconds } from './measure.js';

const VERSIONS = 20;

export default async function (row) {
  const { parseTarget } = await importSource('src/model/target/target.ts');
  const target = parseTarget('armv7l-linux-musleabi');
  const [node] = await medians([bareNode]);
  const time = async (count) => {
    const { catalog, requirements } = graphOf(count);
    const times = [];
    for (let round = 0; round < 5; round++) {
      // A new copy each time, so that no round gains from the caches and compiled code of the one before.
      const { resolve } = await importSource('src/resolve/resolve.ts');
      let resolved;
      times.push(await seconds(() => (resolved = resolve({ catalog, target, requirements, locked: {} }))));
      if (resolved.length !== count) throw new Error(`resolved ${resolved.length} of ${count} packages`);
    }
    return times.sort((a, b) => a - b)[2];
  };
  const [small, large] = [await time(1000), await time(10000)];
  row({ what: 'Resolve 1,000 packages of 20 versions / bare node', value: small, baseline: node, atMost: 10 });
  row({ what: 'Resolve 10,000 packages / 1,000', value: large, baseline: small, atMost: 15 });

  const { folderCatalog } = await importSource('src/recipe/catalog.ts');
  const { resolve } = await importSource('src/resolve/resolve.ts');
  const { catalog, requirements } = graphOf(1000);
  const file = (name) =>
    recipeText({
      versions: catalog
        .get(name)
        .versions.map(({ version, dependencies }) => ({ version, dependencies, origins: [{ folder: '.' }] })),
    });
  const folder = folderWith(Object.fromEntries(catalog.names().map((name) => [`${name}/recipe.toml`, file(name)])));
  const value = await seconds(() => resolve({ catalog: folderCatalog(folder), target, requirements, locked: {} }));
  row({ what: 'The 1,000 with reading and checking their recipe files / bare node', value, baseline: node });
}

/**
 * Each version needs the next package and three later ones. One range in ten has an upper bound, so the newest
 * versions clash, and the search must go back. Version 10 of everything is always a solution.
 */
function graphOf(count) {
  let seed = 1;
  const random = (below) => {
    seed = (seed * 48271) % 2147483647;
    return seed % below;
  };
  const range = (own) => {
    const low = 1 + random(own);
    return random(10) === 0 ? `>=${low} <${Math.max(low, 10) + 1 + random(3)}` : `>=${low}`;
  };
  const recipes = new Map();
  for (let at = 0; at < count; at++) {
    const name = `p${at}`;
    const needs = [0, random(10), random(100), random(count)]
      .map((gap) => at + 1 + gap)
      .filter((other) => other < count);
    const versions = Array.from({ length: VERSIONS }, (_, index) => {
      const dependencies = Object.fromEntries(needs.map((other) => [`p${other}`, range(index + 1)]));
      return { name, version: `${index + 1}.0.${at % 50}`, revision: 0, dependencies };
    });
    recipes.set(name, { name, versions });
  }
  const catalog = { get: (name) => recipes.get(name), names: () => [...recipes.keys()] };
  return { catalog, requirements: [{ name: 'p0', range: '*', features: [], defaultFeatures: true }] };
}
