import { readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { toolchainProject } from '../toolchain/project.js';
import { tspkg } from './run.js';

/** `toolchainProject` for tests whose arguments have spaces, or that look at how a program ends. */
export async function targetProject(target, files = {}) {
  const project = await toolchainProject(target, { files });
  const { cwd } = project;
  return {
    cwd,
    bin: (name) => join(realpathSync(project.root), 'bin', name),
    read: (file, encoding) => readFileSync(join(cwd, file), encoding),
    tool: (...words) => project.ok(words),
    attempt: (...words) => project.try(words),
    exec: (args, options) => tspkg(['exec', ...args], { cwd, ...options }),
    output: project.exec,
  };
}
