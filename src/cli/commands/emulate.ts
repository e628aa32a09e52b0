import { invocationOf } from '../../exec/invocation.ts';
import { parseTarget } from '../../model/target/target.ts';
import type { Command } from '../command.ts';
import { passThrough } from '../pass-through.ts';

/** What an environment's `<target>-exec` calls. Build systems run it in any folder, so it reads no manifest. */
export default {
  summary: "Run a target's program outside a project (internal)",
  operands: 'PROGRAM [ARG...]',
  options: {
    target: { summary: 'The target', value: 'TRIPLE' },
    cpu: { summary: "The target's CPU", value: 'NAME' },
    sysroot: { summary: "The folder with the target's C library", value: 'FOLDER' },
    libraries: { summary: 'Another folder with shared libraries', value: 'FOLDER' },
  },
  passThrough: true,
  async run(call) {
    const target = { ...parseTarget(call.value('target') ?? ''), cpu: call.value('cpu') };
    const options = { ...call.session, sysroot: call.value('sysroot'), libraries: call.value('libraries') };
    return passThrough(call, await invocationOf(target, call.operands, options));
  },
} satisfies Command;
