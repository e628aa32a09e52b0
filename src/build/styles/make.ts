import { join } from 'node:path';
import { archiverName } from '../host-programs.ts';
import { type Build, PREFIX } from '../job.ts';
import { automakeLibraries, isAutomake } from '../libraries/automake.ts';
import { makeLibraries } from '../libraries/make.ts';
import { compileAhead } from './make-batches.ts';

/** A hand-written Makefile, with or without a configure command of its own. */
export async function buildMake(build: Build): Promise<void> {
  const { configure, args = [] } = build.spec;
  if (configure) {
    build.note('configure');
    await build.run(['env', ...configure, ...args]);
    return makeAndInstall(build, []);
  }
  // Such Makefiles often say `CC = gcc` and `PREFIX = /usr/local`, which only the command line overrides.
  return makeAndInstall(build, [
    'CC=cc',
    'CXX=c++',
    `AR=${archiverName()}`,
    'RANLIB=ranlib',
    `PREFIX=${PREFIX}`,
    `prefix=${PREFIX}`,
    ...args,
  ]);
}

export async function makeAndInstall(build: Build, args: readonly string[]): Promise<void> {
  const { spec, folders, run, note } = build;
  const make = ['make', ...args, ...(spec['make-args'] ?? [])];
  const places = (spec['build-dirs'] ?? ['.']).map((folder) => join(folders.project, folder));
  note('compile');
  if (spec.libraries)
    return isAutomake(folders.project)
      ? automakeLibraries(build, spec.libraries)
      : makeLibraries(build, spec.libraries, make);
  await compileAhead(build, make, places);
  for (const cwd of places) await run([...make, ...(spec.goals ?? [])], { cwd, parallel: true });
  const goals = spec['install-goals'] ?? (spec.install && spec.style === 'make' ? [] : ['install']);
  if (goals.length === 0) return;
  note('install');
  for (const cwd of places) await run([...make, `DESTDIR=${folders.destdir}`, ...goals], { cwd });
}
