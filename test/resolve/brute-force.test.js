import fc from 'fast-check';
import semver from 'semver';
import { expect, test } from 'vitest';
import { TspkgError } from '../../src/base/errors.ts';
import { solve, versionsOf } from './catalogs.js';

const NAMES = ['a', 'b', 'c', 'd', 'e'];
const VERSIONS = ['1.0.0', '2.0.0', '3.0.0'];
const RUNS = { seed: 5, numRuns: 1200 };

const rarely = (arbitrary, freq) =>
  fc.oneof({ arbitrary: fc.constant(undefined), weight: freq }, { arbitrary, weight: 1 });
const pick = (...values) => fc.noBias(fc.constantFrom(...values));

const requirement = fc.record({
  version: pick('*', '*', '*', '>=2', '<3', '^1', '^2', '^3', '^1 || ^3'),
  features: pick([], [], [], [], ['x'], ['y']),
  'default-features': pick(true, true, false),
});

/** Mostly later packages, so that cycles are met but do not swamp the rest. */
function table(after, most = 2) {
  const later = NAMES.slice(after + 1).flatMap((name) => Array(8).fill(name));
  const entry = fc.tuple(pick(...later, ...NAMES, ...Array(after > 2 ? 20 : 0).fill('')), requirement);
  return fc.array(entry, { maxLength: most }).map((entries) => Object.fromEntries(entries.filter(([name]) => name)));
}

function behaviour(index) {
  const feature = fc.record({ default: pick(false, false, true), dependencies: table(index, 1) });
  const section = rarely(fc.record({ dependencies: table(index, 1) }), 3);
  return fc
    .record({
      dependencies: table(index),
      features: fc.record({ x: feature, y: feature }, { requiredKeys: ['x'] }),
      target: fc.record({ '*-linux-*': section, '*-windows-*': section }),
      unsupported: rarely(fc.constant(['arm*']), 10),
    })
    .map((each) => ({ ...each, target: JSON.parse(JSON.stringify(each.target)) }));
}

const graph = fc.record(
  Object.fromEntries(
    NAMES.map((name, index) => [name, fc.record(Object.fromEntries(VERSIONS.map((v) => [v, behaviour(index)])))]),
  ),
);
const manifest = fc.tuple(requirement, table(0)).map(([a, others]) => ({ ...others, a }));
const lock = fc.record(Object.fromEntries(NAMES.map((name) => [name, pick('1.0.0', ...VERSIONS)])));

const inRange = new Map();
function satisfies(version, range) {
  const key = `${version} ${range}`;
  if (!inRange.has(key)) inRange.set(key, semver.satisfies(version, range));
  return inRange.get(key);
}

/** What the manifest uses of an assignment of versions, or undefined where that breaks a rule. */
function evaluate(packages, roots, assignment) {
  const used = {};
  const need = (requirements = {}, by) =>
    Object.entries(requirements).every(([name, wanted]) => {
      const recipe = packages[name][assignment[name]];
      if (!satisfies(assignment[name], wanted.version) || recipe.unsupported) return false;
      by?.dependencies.add(name);
      const isNew = !used[name];
      used[name] ??= { version: assignment[name], features: new Set(), dependencies: new Set() };
      const own = used[name];
      if (isNew && !(need(recipe.dependencies, own) && need(recipe.target['*-linux-*']?.dependencies, own)))
        return false;
      const defaults = Object.keys(recipe.features).filter(
        (f) => wanted['default-features'] && recipe.features[f].default,
      );
      return [...wanted.features, ...defaults].every(
        (f) =>
          own.features.has(f) ||
          (recipe.features[f] && own.features.add(f) && need(recipe.features[f].dependencies, own)),
      );
    });
  const shallow = (name, depth) =>
    depth < NAMES.length && [...used[name].dependencies].every((n) => shallow(n, depth + 1));
  return need(roots) && Object.keys(used).every((name) => shallow(name, 0)) ? used : undefined;
}

const ASSIGNMENTS = NAMES.reduce(
  (all, name) => all.flatMap((rest) => VERSIONS.map((v) => ({ ...rest, [name]: v }))),
  [{}],
);

function allSolutions(packages, roots) {
  const valid = ASSIGNMENTS.flatMap((assignment) => evaluate(packages, roots, assignment) ?? []);
  return valid.map((used) => Object.fromEntries(Object.entries(used).map(([name, { version }]) => [name, version])));
}

function attempt(...args) {
  try {
    return solve(...args);
  } catch (error) {
    if (error instanceof TspkgError) return error;
    throw error;
  }
}

const moves = (solution, locked) =>
  Object.keys(solution).filter((name) => locked[name] && locked[name] !== solution[name]);
const reversed = (object) => Object.fromEntries(Object.entries(object).reverse());

test('finds a solution exactly where one exists, whatever the order of the manifest', () => {
  const seen = {};
  fc.assert(
    fc.property(graph, manifest, (packages, roots) => {
      const answer = attempt(packages, roots);
      const other = attempt(reversed(packages), reversed(roots));
      expect(other).toEqual(answer);
      const solutions = allSolutions(packages, roots);
      const outcome = answer.code ?? 'solved';
      seen[outcome] = (seen[outcome] ?? 0) + 1;
      if (answer instanceof Error) {
        expect(solutions).toEqual([]);
        expect(answer.details[0]).toMatch(/^tspkg.toml requires/);
        expect([answer.message, ...answer.details, answer.hint].join()).not.toContain('undefined');
        return;
      }
      const used = evaluate(packages, roots, versionsOf(answer));
      const names = answer.map(({ recipe }) => recipe.name);
      expect(names.toSorted()).toEqual(Object.keys(used).sort());
      for (const [index, { recipe, features, dependencies }] of answer.entries()) {
        expect(features).toEqual([...used[recipe.name].features].sort());
        expect(dependencies).toEqual([...used[recipe.name].dependencies].sort());
        expect(names.slice(0, index)).toEqual(expect.arrayContaining(dependencies));
      }
      const chosen = versionsOf(answer);
      for (const rival of solutions.filter((each) => Object.keys(each).length === names.length)) {
        if (names.every((name) => rival[name] >= chosen[name])) expect(rival).toEqual(chosen);
      }
    }),
    RUNS,
  );
  for (const outcome of ['solved', 'conflict', 'dependency-cycle', 'unknown-feature', 'unsupported-target']) {
    expect(seen[outcome], outcome).toBeGreaterThan(10);
  }
});

test('moves as few locked packages as any solution does', () => {
  fc.assert(
    fc.property(graph, manifest, lock, (packages, roots, locked) => {
      const solutions = allSolutions(packages, roots);
      fc.pre(solutions.length > 0);
      const answer = versionsOf(solve(packages, roots, { locked }));
      expect(solutions).toContainEqual(answer);
      expect(moves(answer, locked).length).toBe(Math.min(...solutions.map((each) => moves(each, locked).length)));
      expect(versionsOf(solve(packages, roots, { locked: answer }))).toEqual(answer);
    }),
    RUNS,
  );
});

test('an update gives the newest version that needs no downgrade, and moves the fewest others', () => {
  fc.assert(
    fc.property(graph, manifest, lock, fc.nat(), (packages, roots, wished, index) => {
      const solutions = allSolutions(packages, roots);
      fc.pre(solutions.length > 0);
      const locked = versionsOf(solve(packages, roots, { locked: wished }));
      const name = Object.keys(locked)[index % Object.keys(locked).length];
      const answer = versionsOf(solve(packages, roots, { locked, update: [name] }));
      const allowed = solutions.filter((each) => each[name] && moves(each, locked).every((n) => each[n] > locked[n]));
      const top = allowed
        .map((each) => each[name])
        .sort()
        .at(-1);
      const best = allowed.filter((each) => each[name] === top);
      expect(best).toContainEqual(answer);
      expect(moves(answer, locked).length).toBe(Math.min(...best.map((each) => moves(each, locked).length)));
    }),
    RUNS,
  );
});
