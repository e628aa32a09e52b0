import { spawnSync } from 'node:child_process';
import { ROOT } from '../test/support/folders.js';

/** Runs npm on one folder, whatever the npm that started us was asked to do, and says whether it succeeded. */
export function npm(args, cwd = ROOT) {
  const inherited = /^npm_config_(global|location|dry_run|include|omit)$/i;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !inherited.test(name)));
  // Its output goes to stderr, since that of `npm pack` is the tarball's name.
  return (
    spawnSync('npm', args, { cwd, env, stdio: ['ignore', 2, 2], shell: process.platform === 'win32' }).status === 0
  );
}
