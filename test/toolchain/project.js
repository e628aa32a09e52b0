import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith } from '../support/folders.js';
import { run, succeed, tspkgOk } from '../support/run.js';

const PROGRAMS = new URL('programs/', import.meta.url);

/** An installed project with a toolchain alone, and the files of `programs/`. `settings` go under its target. */
export async function toolchainProject(target, { files = {}, settings = '', env } = {}) {
  const programs = readdirSync(PROGRAMS).map((name) => [name, readFileSync(new URL(name, PROGRAMS))]);
  const manifest = `targets = ["${target}"]\n${settings && `\n[target."${target}"]\n${settings}\n`}`;
  const cwd = folderWith({ ...Object.fromEntries(programs), ...files, 'tspkg.toml': manifest });
  await tspkgOk(['install'], { cwd, env });
  const root = join(cwd, '.tspkg', target);
  const words = (line) => {
    const [name, ...args] = Array.isArray(line) ? line : line.split(' ');
    return [join(root, 'bin', name), args];
  };
  return {
    cwd,
    root,
    /** The stdout of one of the environment's programs, as in `cc hello.c`, which must succeed. */
    ok: (line, options) => succeed(...words(line), { cwd, env, ...options }),
    /** The same, as `{ status, stdout, stderr }`. */
    try: (line, options) => run(...words(line), { cwd, env, ...options }),
    /** The stdout of a program that was built for the target. */
    exec: (program) => tspkgOk(['exec', `./${program}`], { cwd, env, timeout: 600_000 }),
  };
}
