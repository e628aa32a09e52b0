import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { writeAtomic } from '../../base/files.ts';
import { debianModules } from '../debian-root.ts';
import { type Build, PREFIX } from '../job.ts';
import { configScripts } from './config-scripts.ts';

/** It passes every check for a lowest version. */
const VERSION = '9999.0.0';

/** It fails when it is run in earnest, since empty output could pass for a generated file. */
const PROGRAM = `#!/bin/sh
case $1 in --version|-version|-V|-v) echo "\${0##*/} ${VERSION}"; exit ;; esac
echo "\${0##*/}: not found, and only a stand-in has its name" >&2
exit 127
`;

/**
 * Runs `work` with empty files in the place of what a project insists on and its libraries do not use. They are gone
 * before the libraries are linked, so one that did use them fails.
 */
export async function withStandIns(build: Build, work: () => Promise<void>): Promise<void> {
  const { spec, folders } = build;
  const { modules = {}, programs = [], libraries = [], headers = [] } = spec['stand-ins'] ?? {};
  const files = [
    ...Object.entries(modules).map(([name, variables]) => [`lib/pkgconfig/${name}.pc`, module(name, variables)]),
    ...debianModules(build, folders),
    ...programs.map((name) => [`bin/${name}`, PROGRAM]),
    ...configScripts(build),
    ...headers.map((path) => [`include/${path}`, '']),
    ...libraries.map((name) => [`lib/lib${name}.a`, '!<arch>\n']),
  ]
    .map(([path = '', text = '']) => ({ file: join(folders.deps, path), text }))
    .filter(({ file }) => !existsSync(file));
  for (const { file, text } of files) writeAtomic(file, text, 0o755);
  await work();
  for (const { file } of files) rmSync(file, { force: true });
}

function module(name: string, variables: readonly string[]): string {
  const lines = variables.map((variable) => `${variable}=${PREFIX}/absent\n`);
  return `${lines.join('')}Name: ${name}\nDescription: A stand-in\nVersion: ${VERSION}\n`;
}
