import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { writeFiles } from './folders.js';

const signature = { NAME: 'Test', EMAIL: 'test@example.org', DATE: '2020-01-01T00:00:00Z' };
const identity = ['AUTHOR', 'COMMITTER'].flatMap((role) =>
  Object.entries(signature).map(([key, value]) => [`GIT_${role}_${key}`, value]),
);
const env = { PATH: process.env.PATH, GIT_CONFIG_NOSYSTEM: '1', ...Object.fromEntries(identity) };

export function git(cwd, ...args) {
  const options = { cwd, env, encoding: 'utf8', stdio: 'pipe' };
  return execFileSync('git', ['-c', 'init.defaultBranch=main', ...args], options).trim();
}

/** Commits files, and submodules as `{ path: [url, commit] }`. The id is the same in every run. */
export function commitIn(folder, files, submodules = {}) {
  mkdirSync(folder, { recursive: true });
  const links = Object.entries(submodules);
  const sections = links.map(([path, [url]]) => `[submodule "a.${path}"]\npath = ${path}\nurl = ${url}\n`);
  writeFiles(folder, { ...files, ...(links.length > 0 && { '.gitmodules': sections.join('') }) });
  git(folder, 'init');
  git(folder, 'add', '--all');
  for (const [path, [, commit]] of links)
    git(folder, 'update-index', '--add', '--cacheinfo', `160000,${commit},${path}`);
  git(folder, 'commit', '-m', 'Change');
  return git(folder, 'rev-parse', 'HEAD');
}
