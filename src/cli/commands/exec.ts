import { readEnvironment } from '../../emit/environment.ts';
import { invocationOf, libraryOptions } from '../../exec/invocation.ts';
import { ensureEnvironment } from '../../install/ensure.ts';
import { requireProject } from '../../model/project-folder.ts';
import { type Command, environmentOptions, OFFLINE, PROFILE, TARGET } from '../command.ts';
import { passThrough } from '../pass-through.ts';

export default {
  summary: 'Run a program built for the target, in an emulator if needed',
  operands: 'PROGRAM [ARG...]',
  description:
    'The program runs directly, or under qemu, Wine or WASI. PROGRAM is the path of a file; PATH is not searched. ' +
    "The program gets tspkg's input, output and signals, and tspkg exits with its status.",
  examples: [
    'tspkg exec ./app --verbose',
    'tspkg exec --profile debug --gdb ./app',
    'tspkg exec --target x86_64-windows-gnu app.exe',
  ],
  options: {
    target: TARGET,
    profile: PROFILE,
    gdb: { summary: "Debug the program with this machine's gdb" },
    offline: OFFLINE,
  },
  passThrough: true,
  async run(call) {
    const { target, root } = await ensureEnvironment(environmentOptions(call));
    const options = { ...call.session, ...libraryOptions(readEnvironment(root)) };
    if (!call.flag('gdb')) return passThrough(call, await invocationOf(target, call.operands, options));
    const { debugging } = await import('../../exec/gdb.ts');
    const gdb = await debugging(target, call.operands, { ...options, project: requireProject() });
    return passThrough(call, gdb).finally(gdb.end);
  },
} satisfies Command;
