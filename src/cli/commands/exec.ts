import { readEnvironment } from '../../emit/environment.ts';
import { invocationOf, libraryOptions } from '../../exec/invocation.ts';
import { ensureEnvironment } from '../../install/ensure.ts';
import { type Command, OFFLINE, TARGET } from '../command.ts';
import { passThrough } from '../pass-through.ts';

export default {
  summary: 'Run a program built for the target, in an emulator if needed',
  operands: 'PROGRAM [ARG...]',
  description:
    'The program runs directly, or under qemu, Wine or WASI. PROGRAM is the path of a file; PATH is not searched. ' +
    "The program gets tspkg's input, output and signals, and tspkg exits with its status.",
  examples: ['tspkg exec ./app --verbose', 'tspkg exec --target x86_64-windows-gnu app.exe'],
  options: { target: TARGET, offline: OFFLINE },
  passThrough: true,
  async run(call) {
    const { target, root } = await ensureEnvironment({ ...call.session, target: call.value('target') });
    const options = { ...call.session, ...libraryOptions(readEnvironment(root)) };
    return passThrough(call, await invocationOf(target, call.operands, options));
  },
} satisfies Command;
