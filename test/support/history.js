import { ROOT } from './folders.js';
import { run } from './run.js';
import { needThat, needTools } from './tools.js';

/** Skips the running test in a shallow clone, or in a copy with no history. Under CI that is a failure. */
export async function needCommit(context, commit) {
  needTools(context, 'git');
  const { status } = await run('git', ['merge-base', '--is-ancestor', commit, 'HEAD'], { cwd: ROOT });
  needThat(context, status === 0, `needs git's history back to ${commit}: run \`git fetch --unshallow\``);
}
