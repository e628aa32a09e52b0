import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { type Changes, enter } from '../emit/enter.ts';
import { forwardSlashes, readEnvironment } from '../emit/environment.ts';
import { variablesOf } from '../emit/variables.ts';
import { linkPathOf } from '../install/activate.ts';
import { ensureEnvironment } from '../install/ensure.ts';
import { LINKS, requireProject } from '../model/project-folder.ts';
import { type Call, environmentOptions } from './command.ts';

/** What changes in our variables on entering the environment that a call names, which is installed where needed. */
export async function entered(call: Call): Promise<Changes> {
  const { root, ...chosen } = await ensureEnvironment(environmentOptions(call));
  const link = join(requireProject(), LINKS, linkPathOf(chosen));
  // A read-only project has no link.
  return enter(variablesOf(readEnvironment(root), forwardSlashes(existsSync(link) ? link : root)), process.env);
}
