import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { filesUnder } from '../find-files.ts';
import type { Build } from '../job.ts';
import { recipeError } from '../spec.ts';
import { onceForSource } from './autoreconf-once.ts';
import { GTK_DOC_MAKE, INTLTOOLIZE, OFF_MACROS } from './autoreconf-stand-ins.ts';

/** autoconf copies a macro that it does not know into the script, where the shell then tells only a line number. */
const FIND_MACRO = String.raw`line=$(sh -n configure 2>&1 | sed -n '1s/^configure: [a-z ]*\([0-9]*\):.*/\1/p')
[ -z "$line" ] || ! head -n "$line" configure | tail -n 3 |
  sed -n 's/^[[:space:]]*\([A-Z][A-Z0-9]*_[A-Za-z0-9_]*\)(.*/configure.ac: error: undefined macro: \1/p' | grep .`;

/** Makes configure and the Makefile.in files anew, with tspkg's autotools. */
export async function autoreconf(build: Build): Promise<void> {
  const { folders, recipe, run } = build;
  if (!hasConfigureAc(folders.project)) {
    const hint = 'set `subdir` to the folder that has it, or take `autoreconf` out';
    throw recipeError(recipe, 'sets `autoreconf`, but its source has no configure.ac', hint);
  }
  build.note('autoreconf');
  const own = join(folders.work, 'autoreconf');
  mkdirSync(own);
  writeFileSync(join(own, 'off.m4'), OFF_MACROS);
  writeFileSync(join(own, 'intltoolize'), INTLTOOLIZE, { mode: 0o755 });
  await placeStandIns(build);
  // tspkg's automake reads AUTOMAKE_LENIENT: it asks for no NEWS or m4/, and takes no warning for an error.
  const env = { ACLOCAL_PATH: own, AUTOMAKE_LENIENT: '1', GTKDOCIZE: 'true', INTLTOOLIZE: join(own, 'intltoolize') };
  await onceForSource(build, () => run(['autoreconf', '--force', '--install'], { env }));
  await run(['sh', '-c', FIND_MACRO]);
}

function hasConfigureAc(folder: string): boolean {
  return ['configure.ac', 'configure.in'].some((name) => existsSync(join(folder, name)));
}

async function placeStandIns({ folders, run }: Build): Promise<void> {
  // From inside the sandbox, since a path may lead through a link.
  const write = (file: string, text: string) =>
    run(['sh', '-c', 'mkdir -p "${0%/*}" && rm -f "$0" && printf %s "$1" >"$0"', file, text]);
  for (const path of filesUnder(folders.project).keys()) {
    const file = join(folders.project, path);
    // The source's own copy would win over ours, and it insists on intltool.
    if (/(^|\/)intltool\.m4$/.test(path)) await write(file, '');
    if (!path.endsWith('.am')) continue;
    for (const included of gtkDocIncludes(file, folders.project)) {
      if (!existsSync(included)) await write(included, GTK_DOC_MAKE);
    }
  }
}

/** Where a Makefile.am expects the file that gtkdocize would bring. */
function gtkDocIncludes(makefile: string, project: string): string[] {
  const here = dirname(makefile);
  let top = here;
  while (relative(project, top) !== '' && !hasConfigureAc(top)) top = dirname(top);
  const lines = readFileSync(makefile, 'latin1').matchAll(/^include\s+(?:\$[({](\w+)[)}]\/)?(\S*gtk-doc\.make)\s*$/gm);
  return [...lines].map(([, base, path = '']) => resolve(base === 'top_srcdir' ? top : here, path));
}
