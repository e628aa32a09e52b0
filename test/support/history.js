import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './folders.js';
import { run, succeed } from './run.js';
import { needThat, needTools } from './tools.js';

/** Skips the running test in a shallow clone, or in a copy with no history. Under CI that is a failure. */
export async function needCommit(context, commit) {
  needTools(context, 'git');
  const { status } = await run('git', ['merge-base', '--is-ancestor', commit, 'HEAD'], { cwd: ROOT });
  needThat(context, status === 0, `needs git's history back to ${commit}: run \`git fetch --unshallow\``);
}

/** Builds an earlier tspkg in an empty folder, and gives its program. */
export async function buildRelease(commit, folder) {
  await succeed('sh', ['-c', 'git archive "$1" | tar x -C "$0"', folder, commit], { cwd: ROOT });
  const [theirs, ours] = [folder, ROOT].map((root) => readFileSync(join(root, 'package-lock.json'), 'utf8'));
  if (theirs === ours) symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));
  else await succeed('npm', ['ci', '--ignore-scripts', '--include=dev', '--prefer-offline'], { cwd: folder });
  await succeed(process.execPath, ['scripts/build.js'], { cwd: folder });
  return join(folder, 'bin/tspkg.js');
}
