// Builds and tests the catalogue, and writes the table in docs/catalogue.md. `--help` says how.
import { spawnSync } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { parse } from 'smol-toml';
import { addToRecord } from './catalogue-record.js';
import { withTable } from './catalogue-table.js';
import { clientsOf } from './certificates/cases.js';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const MAIN_TARGETS = ['armv7l-linux-musleabi', 'aarch64-linux-gnu', 'x86_64-windows-gnu'];

const USAGE = `usage: node registry/catalogue.js [OPTION]... [NAME]...

Builds and tests each version of the named libraries, or of all, on each target.
Run again, it skips what has passed with the same tspkg and recipes.

  --target TRIPLE   may be repeated; default: ${MAIN_TARGETS.join(', ')}
  --newest          only the newest version of each library
  --shard I/N       only the I-th of N parts of the work, from 1
  --results FOLDER  a file for each outcome; default: .tspkg/catalogue
  --table FILE      the page whose table is written; default: docs/catalogue.md
  --record FILE     keeps each outcome with its build key; default: registry/catalogue-results.txt
  --table-only      test nothing, as after copying the shards' results into one folder
  --publish CACHE   run \`tspkg publish --to CACHE\` for each library that passes`;

const { values: options, positionals: names } = readArguments();
const results = resolve(options.results ?? join(ROOT, '.tspkg', 'catalogue'));
const buildId = readFileSync(join(ROOT, 'dist', 'build-id'), 'utf8');
const libraries = readLibraries();
const unknown = names.find((name) => !libraries.some((library) => library.name === name));
if (unknown) quit(`the catalogue has no library \`${unknown}\``);

mkdirSync(results, { recursive: true });
const outcomes = options['table-only'] ? [] : shardOf(allCases(), options.shard ?? '1/1').map(settle);
if (!options.shard) writeTable(resolve(options.table ?? join(ROOT, 'docs', 'catalogue.md')));
const count = (...statuses) => outcomes.filter(({ status }) => statuses.includes(status)).length;
console.log(`${count('passed')} passed, ${count('failed')} failed, ${count('linked', 'unsupported')} skipped`);
process.exitCode = count('failed') > 0 ? 1 : 0;

function readArguments() {
  const [text, flag] = [{ type: 'string' }, { type: 'boolean' }];
  const valued = {
    target: { ...text, multiple: true },
    shard: text,
    results: text,
    table: text,
    record: text,
    publish: text,
  };
  try {
    const parsed = parseArgs({
      allowPositionals: true,
      options: { ...valued, newest: flag, 'table-only': flag, help: flag },
    });
    if (!parsed.values.help) return parsed;
  } catch (error) {
    quit(error.message);
  }
  console.log(USAGE);
  process.exit(0);
}

function quit(message) {
  console.error(`error: ${message}\nhint: see --help`);
  process.exit(2);
}

function readLibraries() {
  const folders = readdirSync(join(ROOT, 'recipes'), { withFileTypes: true }).filter((entry) => entry.isDirectory());
  return folders
    .map(({ name }) => ({ name, ...parse(readFileSync(join(ROOT, 'recipes', name, 'recipe.toml'), 'utf8')) }))
    .filter(({ kind = 'library' }) => kind === 'library')
    .map((recipe) => ({ ...recipe, versions: versionsOf(recipe) }))
    .sort((a, b) => (a.name < b.name ? -1 : 1));
}

/** Each version once, newest first, with its last revision and that of Debian's patches. */
function versionsOf({ name, versions }) {
  const file = join(ROOT, 'recipes', name, 'debian.toml');
  const pins = existsSync(file) ? parse(readFileSync(file, 'utf8')) : {};
  const all = versions
    .map(({ version, revision = 0, debian }) => ({ version, revision, debian: debian && pins[version]?.version }))
    .sort((a, b) => b.version.localeCompare(a.version, 'en', { numeric: true }) || b.revision - a.revision);
  return all.filter(({ version }, at) => version !== all[at - 1]?.version);
}

function allCases() {
  const chosen = libraries.filter(({ name }) => names.length === 0 || names.includes(name));
  return (options.target?.flatMap((list) => list.split(',')) ?? MAIN_TARGETS).flatMap((target) =>
    chosen.flatMap(({ name, versions }) =>
      versions.slice(0, options.newest ? 1 : undefined).map((version) => ({ name, ...version, target })),
    ),
  );
}

/** Neighbours share a target, and so a sysroot and many dependencies. */
function shardOf(cases, shard) {
  const [, index, parts] = (/^(\d+)\/(\d+)$/.exec(shard) ?? []).map(Number);
  if (!(index >= 1 && index <= parts)) quit(`--shard takes a part such as 1/4, not \`${shard}\``);
  return cases.filter((_, at) => Math.floor((at * parts) / cases.length) === index - 1);
}

/** Tests one case unless its outcome is known, and records that at once, so that a job that is cut off loses no other. */
function settle(subject) {
  const file = join(results, `${subject.name}@${subject.version}@${subject.target}.json`.replaceAll('/', '_'));
  const known = readOutcome(file);
  const isKnown = known?.buildId === buildId && known.status !== 'failed';
  let outcome = isKnown ? known : { ...subject, ...test(subject), buildId };
  writeFileSync(`${file}.new`, JSON.stringify(outcome));
  renameSync(`${file}.new`, file);
  if (options.publish && ['passed', 'linked'].includes(outcome.status) && !publish(subject))
    outcome = { status: 'failed' };
  console.log(
    `${subject.name} ${subject.version} for ${subject.target}: ${outcome.status}${isKnown ? ' (known)' : ''}`,
  );
  return outcome;
}

function test({ name, version, target }) {
  return inEmptyFolder((tspkg) => {
    const { stdout } = tspkg('recipe', 'test', `${name}@=${version}`, '--target', target, '--json');
    const { status, key } = stdout ? JSON.parse(stdout) : { status: 'failed' };
    return { status: status === 'passed' && !findsCertificates(name, target) ? 'failed' : status, key };
  });
}

function findsCertificates(name, target) {
  if (clientsOf(name).length === 0) return true;
  const check = join(ROOT, 'registry', 'certificates', 'check.js');
  return spawnSync(process.execPath, [check, name, target], { stdio: 'inherit' }).status === 0;
}

function publish({ name, version, target }) {
  const cache = /^\w{2,}:/.test(options.publish) ? options.publish : resolve(options.publish);
  return inEmptyFolder(
    (tspkg) =>
      tspkg('add', `${name}@=${version}`, '--target', target).status === 0 &&
      tspkg('publish', '--to', cache).status === 0,
  );
}

function inEmptyFolder(work) {
  const cwd = mkdtempSync(join(tmpdir(), 'tspkg-catalogue-'));
  const settings = { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] };
  try {
    return work((...args) => spawnSync(process.execPath, [join(ROOT, 'bin', 'tspkg.js'), ...args], settings));
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

function readOutcome(file) {
  try {
    return JSON.parse(readFileSync(file, 'utf8'));
  } catch {
    return undefined;
  }
}

function writeTable(page) {
  const files = readdirSync(results).filter((name) => name.endsWith('.json'));
  const known = files.flatMap((name) => readOutcome(join(results, name)) ?? []);
  const all = addToRecord(resolve(options.record ?? join(ROOT, 'registry', 'catalogue-results.txt')), known);
  writeFileSync(page, withTable(readFileSync(page, { encoding: 'utf8', flag: 'a+' }), libraries, all, MAIN_TARGETS));
}
