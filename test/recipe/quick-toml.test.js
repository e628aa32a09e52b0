import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { parse } from 'smol-toml';
import { expect, test } from 'vitest';
import { pathsUnder } from '../../src/base/files.ts';
import { parseQuickly } from '../../src/base/text/quick-toml.ts';
import { ROOT } from '../support/folders.js';

/** Compares as text, so that the order of the keys counts too. Returns which of the two read it. */
function expectAsSmolToml(text) {
  let slow;
  try {
    slow = JSON.stringify(parse(text));
  } catch {}
  const quick = JSON.stringify(parseQuickly(text));
  if (quick !== undefined) expect(quick, text).toBe(slow);
  return quick ? 'both' : slow ? 'smol-toml' : 'neither';
}

test('nearly every recipe of ours is read quickly, and as smol-toml reads it', () => {
  const files = pathsUnder(join(ROOT, 'recipes')).filter((path) => path.endsWith('/recipe.toml'));
  const readers = files.map((path) => expectAsSmolToml(readFileSync(join(ROOT, 'recipes', path), 'utf8')));
  expect(readers.filter((reader) => reader === 'both').length).toBeGreaterThan(0.9 * files.length);
});

const LINES = [
  ['[a]', '[b]', '[a.b]', '[a.b.c]', '[[a]]', '[[b]]', '[[a.b]]', '[ a . "b" ] # c', '["a.b"]', '[""]'],
  [' [a]', '\t[b]', '[a', '[[a]', '[]', '[a] b = "x"', '[__proto__]', '[constructor.a]', '[a.toString]'],
  ['a = "x"', 'b = ""', 'c = "é # [a]"', '1 = "x"', 'a = "x" # "y"', 'b = "x"y"', 'c = "x', 'c = "\\n"', 'c = "\x7f"'],
  ['a = 1', 'b = false', "c = 'x'", 'a = 2026-01-01', 'a = []', 'b = [{}]', 'a = { b = {} }', 'a.b = "x"', 'b.c = []'],
  ['a = [', '[1],', '[1]', ']', 'b = """', '"""', '__proto__ = "x"', 'constructor = 1', '\ufeffc = 1'],
  ['', ' ', '# a = "x"', '# \u2028[a]', 'c="x"', ' b = "x"'],
].flat();

test('any mix of lines is read as smol-toml reads it, or left to it', () => {
  const readers = { both: 0, 'smol-toml': 0, neither: 0 };
  const lines = fc.array(fc.constantFrom(...LINES), { maxLength: 6 });
  fc.assert(
    fc.property(lines, fc.constantFrom('\n', '\n', ''), (lines, end) => {
      readers[expectAsSmolToml(lines.join('\n') + end)]++;
    }),
    { seed: 1, numRuns: 20000 },
  );
  expect(Math.min(...Object.values(readers))).toBeGreaterThan(1000);
  expect(Object.keys(Object.prototype)).toEqual([]);
});

test.each([
  ['a header within a string', 'a = """\n[b]\nc = "x"\n"""\n'],
  ['a list within a list', 'a = [\n[1]\n]\n'],
  ['a header that adds to a value', 'a = { b = {} }\n[a.b.c]\n'],
  ['a header that adds to a list of values', 'a = [{}]\n[[a]]\n'],
  ['a key that stands twice', '[[a]]\nb = "x"\n[[a]]\nb = "x"\nb = "y"\n'],
])('%s is left to smol-toml', (_, text) => {
  expect(parseQuickly(text)).toBeUndefined();
});
