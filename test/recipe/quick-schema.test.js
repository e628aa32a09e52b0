import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { parse } from 'smol-toml';
import { expect, test } from 'vitest';
import * as z from 'zod';
import { pathsUnder } from '../../src/base/files.ts';
import { REFUSED, readQuickly } from '../../src/base/quick-schema.ts';
import { recipeSchema } from '../../src/model/recipe/schema.ts';
import { manifestSchema } from '../../src/project/manifest-schema.ts';
import { ROOT } from '../support/folders.js';

const textsOf = (folder, name) =>
  pathsUnder(join(ROOT, folder))
    .filter((path) => path.endsWith(`/${name}`))
    .map((path) => readFileSync(join(ROOT, folder, path), 'utf8'));

const FILES = [
  ['recipe', recipeSchema, textsOf('recipes', 'recipe.toml')],
  ['manifest', manifestSchema, textsOf('examples', 'tspkg.toml')],
];

/** As text, so that the order of the keys counts too. Returns whether the value is valid. */
function expectAsZod(schema, value) {
  const before = JSON.stringify(value);
  const [quick, { success, data }] = [readQuickly(schema, value), schema.safeParse(value)];
  expect(JSON.stringify(value)).toBe(before);
  expect(quick === REFUSED ? 'refused' : JSON.stringify(quick)).toBe(success ? JSON.stringify(data) : 'refused');
  return success;
}

const placesIn = (value) =>
  typeof value === 'object' ? Object.keys(value).flatMap((key) => [[value, key], ...placesIn(value[key])]) : [];

const VALUES = ['', 'x', '1.0', '../x', 'A B', 0, -1, 1.5, true, [], ['x'], [[]], {}, { version: '1' }, new Date(0)];
const KEYS = ['x', 'a b', '__proto__', 'constructor', 'folder', 'git', 'hash', 'version', 'build', 'exclude'];

test.each(FILES)('every %s of ours is read as zod reads it', (_, schema, texts) => {
  expect(texts.length).toBeGreaterThan(5);
  for (const data of texts.map((text) => parse(text)))
    expect([data, structuredClone(data)].map((each) => expectAsZod(schema, each))).toEqual([true, true]);
});

test.each(FILES)('a %s with one change is read or refused as by zod', (_, schema, texts) => {
  const verdicts = new Set();
  const [text, value, key] = [texts, VALUES, KEYS].map((all) => fc.constantFrom(...all));
  const change = fc.constantFrom('remove', 'replace', 'add');
  fc.assert(
    fc.property(text, fc.nat(), change, key, value, (text, place, change, added, value) => {
      // A clone's tables have a prototype, and so are read in place.
      const data = place % 2 ? parse(text) : structuredClone(parse(text));
      const places = placesIn(data);
      const [parent, key] = places[place % places.length];
      if (Array.isArray(parent))
        parent.splice(Number(key), change === 'add' ? 0 : 1, ...(change === 'remove' ? [] : [value]));
      else if (change === 'remove') delete parent[key];
      else parent[change === 'add' ? added : key] = value;
      verdicts.add(expectAsZod(schema, data));
    }),
    { seed: 1, numRuns: 1500 },
  );
  expect(verdicts.size).toBe(2);
});

test.each([
  ['a default', z.strictObject({ a: z.string().default('x') }), {}],
  ['a default under optional', z.strictObject({ a: z.string().default('x').optional() }), {}],
  ['a table that drops unknown keys', z.object({ a: z.string() }), { a: '', b: 1 }],
  ['a format', z.email(), 'nobody'],
  ['a coerced value', z.coerce.string(), 1],
  ['a record with fixed keys', z.record(z.enum(['a', 'b']), z.string()), { a: '' }],
  ['a record whose keys change', z.record(z.string().toLowerCase(), z.string()), { A: '' }],
  ['an exclusive union', z.xor([z.string(), z.string().min(1)]), 'a'],
])('%s means what it does to zod', (_, schema, value) => {
  expectAsZod(schema, value);
});
