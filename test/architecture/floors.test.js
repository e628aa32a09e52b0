import { readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { describe, expect, test } from 'vitest';
import { pathsUnder } from '../../src/base/files.ts';
import { walk } from '../../src/base/walk.ts';
import { ROOT } from '../support/folders.js';

/** From the ground up. A folder imports only from the floors below its own. */
const FLOORS = [
  ['base'],
  ['model'],
  ['binary', 'resolve', 'store'],
  ['fetch'],
  ['step'],
  ['cache', 'debian', 'emit', 'emulator', 'recipe', 'sandbox'],
  ['build', 'exec', 'toolchain/common'],
  ['generate'],
  ['providers/*', 'toolchain/*'],
  ['providers', 'toolchain'],
  ['project'],
  ['install'],
  ['audit', 'author', 'check', 'doctor', 'query', 'sbom', 'share', 'stage'],
  ['cli', 'index.ts'],
];

const SOURCES = Object.fromEntries(
  pathsUnder(join(ROOT, 'src')).map((path) => [path, readFileSync(join(ROOT, 'src', path), 'utf8')]),
);

/** Types and dynamic imports count as any other. */
function importsOf(sources, path) {
  const found = [...(sources[path] ?? '').matchAll(/\b(?:from|import)\s*\(?\s*['"`](\.[^'"`]*)/g)];
  return found.map(([, relative]) => posix.join(posix.dirname(path), relative));
}

function placeOf(path) {
  const [top, second, ...deeper] = path.split('/');
  const split = deeper.length > 0 && FLOORS.flat().includes(`${top}/*`);
  const folder = split ? `${top}/${second}` : top;
  const name = FLOORS.flat().includes(folder) || !split ? folder : `${top}/*`;
  return { folder, floor: FLOORS.findIndex((names) => names.includes(name)) };
}

function faultsIn(sources) {
  const paths = Object.keys(sources);
  const misplaced = paths.flatMap((path) => {
    const own = placeOf(path);
    if (own.floor < 0) return `${path} is on no floor`;
    return importsOf(sources, path)
      .filter((other) => placeOf(other).folder !== own.folder && placeOf(other).floor >= own.floor)
      .map((other) => `${path} imports ${other}, which is not below it`);
  });
  const { cycle } = walk(paths, (path) => importsOf(sources, path));
  return [...misplaced, ...(cycle ? [`${cycle.join(', ')} import each other`] : [])];
}

test('no file imports upwards, sideways or in a circle', () => {
  expect(faultsIn(SOURCES)).toEqual([]);
});

describe('the check finds', () => {
  test.each([
    ['an import upwards', { 'base/a.ts': "import type { A } from '../cli/b.ts';" }, 'not below it'],
    ['a dynamic one', { 'fetch/a.ts': "await import('../install/b.ts');" }, 'not below it'],
    ['one between providers', { 'providers/a/a.ts': "export * from '../b/b.ts';" }, 'not below it'],
    ['a circle within a folder', { 'emit/a.ts': "import './b.ts';", 'emit/b.ts': "import './a.ts';" }, 'each other'],
    ['a new folder', { 'attic/a.ts': '' }, 'on no floor'],
  ])('%s', (_, sources, fault) => {
    expect(faultsIn(sources)).toEqual([expect.stringContaining(fault)]);
  });
});

test('what walks the graph knows no provider and no kind of toolchain', () => {
  const walkers = Object.keys(SOURCES).filter((path) =>
    /^(sbom|share|store)\/|^query\/(tree|why|draw)|^install\/(graph|plan|lock)/.test(path),
  );
  const known = walkers.flatMap((path) =>
    importsOf(SOURCES, path).filter((other) => /^(debian|(providers|toolchain)\/\w+)\//.test(other)),
  );
  expect([walkers.length > 20, known]).toEqual([true, []]);
  const asking = Object.keys(SOURCES).filter((path) => /family\s*[!=]==?\s*'(gcc|clang)'/.test(SOURCES[path]));
  expect(asking.filter((path) => !path.startsWith('toolchain/'))).toEqual([]);
});

test('no two files export the same name', () => {
  const names = Object.values(SOURCES).flatMap((text) =>
    [...text.matchAll(/^export (?:async )?(?:function\*?|class|interface|type|const) (\w+)/gm)].map(([, name]) => name),
  );
  expect(names.filter((name, at) => names.indexOf(name) !== at)).toEqual([]);
});
