import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith } from '../support/folders.js';
import { tspkg, tspkgOk } from '../support/run.js';
import { TINY_TARGET } from '../support/tiny.js';

/** The source of `int NAME(void)`, which returns `value`. */
export function functionSource(name, value) {
  return { [`${name}.c`]: `int ${name}(void) { return ${value}; }\n`, [`${name}.h`]: `int ${name}(void);\n` };
}

/**
 * A project with recipes of its own, each `{ toml, source, beside }`: its tables, its source's files, and the files
 * beside it. Each source is new to the store, so that it is really built.
 */
export function projectWith(libraries, targets = [TINY_TARGET]) {
  const files = Object.entries(libraries).flatMap(([name, { toml, source = {}, beside = {} }]) => [
    [
      `recipes/${name}/recipe.toml`,
      `summary = "A test"\nlicense = "MIT"\n${toml}\n[[versions]]\nversion = "1.2"\norigins = [{ folder = "source" }]\n`,
    ],
    ...Object.entries(beside).map(([path, text]) => [`recipes/${name}/${path}`, text]),
    ...Object.entries({ LICENSE: 'Free for any use.\n', unique: randomUUID(), ...source })
      .filter(([, text]) => text !== undefined)
      .map(([path, text]) => [`recipes/${name}/source/${path}`, text]),
  ]);
  const manifest = `targets = ${JSON.stringify(targets)}\nrecipes = "recipes"\n`;
  return folderWith({ 'tspkg.toml': manifest, ...Object.fromEntries(files) });
}

/** Adds the one library, and gives a reader of the environment's files. */
export async function built(library, target = TINY_TARGET) {
  const cwd = projectWith({ one: library }, [target]);
  await tspkgOk(['add', 'one'], { cwd });
  const root = join(cwd, '.tspkg', target);
  return { cwd, root, read: (path) => readFileSync(join(root, path), 'utf8') };
}

/** What tspkg says when it refuses to add the one library. */
export async function refusal(library, target = TINY_TARGET) {
  const { status, stderr } = await tspkg(['add', 'one'], { cwd: projectWith({ one: library }, [target]) });
  if (status !== 1) throw new Error(`it ended with ${status}\n${stderr}`);
  return stderr;
}

/** A library whose build is a shell script that fills `$OUT`, after a header is there. */
export function scripted(script, more = '') {
  return {
    toml: `[build]\nstyle = "sources"\ninstall = { include = ["one.h"] }\nprepare = [["sh", "-e", "build.sh"]]
env = { OUT = "{destdir}{prefix}", DEPS = "{deps}" }\n${more}`,
    source: { ...functionSource('one', 1), 'build.sh': `mkdir -p $OUT/lib/pkgconfig $OUT/share\n${script}\n` },
  };
}
