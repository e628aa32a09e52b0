import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { listFolder } from '../base/files.ts';
import { shellWords } from '../base/text/shell.ts';
import type { Folders, Job } from './job.ts';

/** Where Debian's packages put what each variable leads to. */
const SEARCH_PATHS = {
  PYTHONPATH: 'lib/python3/dist-packages',
  PERL5LIB: 'share/perl5',
  ACLOCAL_PATH: 'share/aclocal',
  XDG_DATA_DIRS: 'share',
};

type Variables = Readonly<Record<string, string>>;

function usrOf({ spec }: Pick<Job, 'spec'>, { source }: Folders): string | undefined {
  return spec['debian-root'] && join(source, spec['debian-root'], 'usr');
}

/** A command's variables, with the folders of the recipe's `debian-root` at the end of each search path. */
export function withDebianRoot(job: Job, folders: Folders, variables: Variables): Variables {
  const usr = usrOf(job, folders);
  if (!usr) return variables;
  const paths = Object.entries(SEARCH_PATHS).map(([name, folder]) => [
    name,
    [variables[name] ?? [], join(usr, folder)].flat().join(':'),
  ]);
  return { ...variables, ...Object.fromEntries(paths) };
}

/** Makes its scripts commands in `bin`. Each is started by the interpreter on PATH, and not the one that it names. */
export function linkDebianScripts(job: Job, folders: Folders, bin: string): void {
  for (const [name, file] of filesIn(usrOf(job, folders), 'bin')) {
    const interpreter = /^#!.*\b(python3|perl|bash|sh)\b/.exec(readFileSync(file, 'latin1'))?.[1];
    if (!interpreter || listFolder(bin).includes(name)) continue;
    writeFileSync(join(bin, name), `#!/bin/sh\nexec ${shellWords([interpreter, file])} "$@"\n`, { mode: 0o755 });
  }
}

/** Its pkg-config modules, each as a path in an environment and a text that names the files where they now are. */
export function debianModules(job: Job, folders: Folders): string[][] {
  const usr = usrOf(job, folders);
  return filesIn(usr, 'share/pkgconfig').map(([name, file]) => [
    `lib/pkgconfig/${name}`,
    readFileSync(file, 'utf8').replace(/(?<=[=}]|-I)\/usr\b/g, () => usr ?? ''),
  ]);
}

function filesIn(usr: string | undefined, folder: string): [name: string, file: string][] {
  return (usr ? listFolder(join(usr, folder)) : [])
    .map((name): [string, string] => [name, join(usr ?? '', folder, name)])
    .filter(([, file]) => statSync(file, { throwIfNoEntry: false })?.isFile());
}
