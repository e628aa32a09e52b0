import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isInRange, parseRange, parseRelations } from '../../src/debian/relation.ts';
import { compareDebianVersions } from '../../src/debian/version.ts';
import { succeed } from '../support/run.js';
import { needTools } from '../support/tools.js';

// Few pieces, so that two versions often agree up to a tilde, a leading zero or a number too large for a double.
const piece = fc.constantFrom(
  '0',
  '1',
  '01',
  '9',
  '10',
  '.',
  '+',
  '~',
  'a',
  'Z',
  '18446744073709551616',
  '18446744073709551617',
);
const part = fc.array(piece, { maxLength: 3 }).map((pieces) => pieces.join(''));
const version = fc
  .tuple(fc.constantFrom('', '', '', '', '0:', '1:'), part, fc.array(part.filter(Boolean), { maxLength: 2 }))
  .map(([epoch, upstream, revisions]) => [`${epoch}1${upstream}`, ...revisions].join('-'));

test('versions are ordered as dpkg orders them', async (context) => {
  needTools(context, 'dpkg');
  const near = fc.tuple(version, piece, piece).map(([stem, a, b]) => [stem + a, stem + b]);
  const pairs = fc.sample(fc.oneof(fc.tuple(version, version), near), { numRuns: 600, seed: 7 });
  const claims = pairs.map(([a, b]) => `${a} ${['lt', 'eq', 'gt'][compareDebianVersions(a, b) + 1]} ${b}`);
  const script = 'while read claim; do dpkg --compare-versions $claim || echo "$claim"; done';
  expect(await succeed('sh', ['-c', script], { input: `${claims.join('\n')}\n1 gt 2\n` })).toBe('1 gt 2\n');
  expect(new Set(claims.map((claim) => claim.split(' ')[1]))).toEqual(new Set(['lt', 'eq', 'gt']));
});

test('relations are read with their alternatives, bounds and qualifiers', () => {
  expect(parseRelations('libgmp10 (= 2:6.2-1), a:any(<<2) | b , ')).toEqual([
    [{ name: 'libgmp10', bound: { operator: '=', version: '2:6.2-1' } }],
    [{ name: 'a', bound: { operator: '<<', version: '2' } }, { name: 'b' }],
  ]);
});

test.each([
  ['*', true],
  ['>=6.2 <7', true],
  ['>= 6.3', false],
  ['>=1:9', true],
  ['2:6.2.1+dfsg1-1.1', true],
  ['>6.2, <<6.2.1', false],
])('2:6.2.1+dfsg1-1.1 in the range %s: %s', (range, holds) => {
  expect(isInRange('2:6.2.1+dfsg1-1.1', range)).toBe(holds);
});

test('a range of another kind is refused', () => {
  expect(() => parseRange('^6.2')).toThrow('`^6.2` is not a range of Debian versions');
});
