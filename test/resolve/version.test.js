import fc from 'fast-check';
import semver from 'semver';
import { expect, test } from 'vitest';
import { caretRange, checkRange, compareVersions, newest, satisfies, versionKey } from '../../src/model/version.ts';
import { catalogOf } from './catalogs.js';

const ASCENDING =
  `0.9 1.0~git1 1.0-rc1 1.0rc2 1.0-rc10 1.0 1.0.1 1.1.1 1.1.1a 1.1.1w 1.1.1za 1.1.2 1.9 1.10 3.1 3.1-20240808
  3.1-20250104 3.46.1 3.46.1.2 6.5 9.9 9.9p2 9.9p10 2024.02 20250104 99999999999999999998 99999999999999999999`.split(
    /\s+/,
  );

const version = fc.stringMatching(/^[0-2]{1,2}(\.[0-2]){0,3}(-?(rc|p|a|~)[0-2]{0,2})?$/);

test('orders versions as upstreams mean them', () => {
  expect(ASCENDING.toReversed().sort(compareVersions)).toEqual(ASCENDING);
  expect(compareVersions('6.5', '6.5.0')).toBe(0);
  expect(compareVersions('2024.02', '2024.2')).toBe(0);
});

test('the order is consistent', () => {
  const property = fc.property(version, version, version, (a, b, c) => {
    expect(compareVersions(a, b) + compareVersions(b, a)).toBe(0);
    if (compareVersions(a, b) <= 0 && compareVersions(b, c) <= 0) expect(compareVersions(a, c)).toBeLessThanOrEqual(0);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test('two versions have one key exactly when they are equal', () => {
  const versions = [...fc.sample(version, { seed: 1, numRuns: 300 }), '1.0rc01', '1-rc1', '1.0p0', '1p00', '1.0.0'];
  const wrong = versions.flatMap((a) =>
    versions.filter((b) => (versionKey(a) === versionKey(b)) !== (compareVersions(a, b) === 0)).map((b) => [a, b]),
  );
  expect(wrong).toEqual([]);
});

test('the range that add writes holds its own version', () => {
  const property = fc.property(fc.oneof(version, fc.constantFrom(...ASCENDING)), (each) =>
    satisfies(each, caretRange(each)),
  );
  fc.assert(property, { seed: 2, numRuns: 1000 });
});

test("on semver's own ground it agrees with npm", () => {
  const term = fc.stringMatching(/^(>= ?|<=|>|<|=|\^|~|)v?[0-2](\.[0-2](\.[0-2x])?)?$/);
  const hyphen = fc.stringMatching(/^[0-2]\.[0-2] - [0-2](\.[0-2])?$/);
  const range = fc.array(
    fc.oneof(
      hyphen,
      fc.array(term, { minLength: 1, maxLength: 2 }).map((terms) => terms.join(' ')),
    ),
    { minLength: 1, maxLength: 2 },
  );
  const property = fc.property(fc.stringMatching(/^[0-2]\.[0-2]\.[0-2]$/), range, (each, parts) => {
    expect(satisfies(each, parts.join(' || '))).toBe(semver.satisfies(each, parts.join(' || ')));
  });
  fc.assert(property, { seed: 3, numRuns: 1000 });
});

test.for([
  ['6.5', '^6.4', true],
  ['6.5', '=6.5.0', true],
  ['6.5-20250216', '6.5', true],
  ['1.1.1w', '^1.1', true],
  ['1.1.1w', '=1.1.1w', true],
  ['1.1.1v', '^1.1.1w', false],
  ['1.1.2', '^1.1.1w', true],
  ['3.0', '^1.1.1w', false],
  ['3.46.1.2', '>3.46.1.1', true],
  ['2.0-rc1', '^1', false],
  ['2.0-rc1', '=2.0.0', false],
  ['1.2.5', '>=1.2, <1.3', true],
  ['2024.02.01', '^2024.02', true],
])('%s in %s: %s', ([each, range, expected]) => {
  expect(satisfies(each, range)).toBe(expected);
});

test.for(['latest', '^', '>=1.2 <', '1..2', '=>1', '1.3.', '$(id)'])('refuses the range %s', (range) => {
  expect(() => checkRange(range)).toThrow(`\`${range}\` is not a range of versions`);
});

test('the newest is the last revision of the newest release', () => {
  const recipe = catalogOf({ a: { 1.9: {}, '1.10#1': {}, '1.10': {}, '2.0-rc1': {} } }).get('a');
  expect(newest(recipe)).toMatchObject({ version: '1.10', revision: 1 });
});
