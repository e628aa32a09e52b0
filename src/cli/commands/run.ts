import { readEnvironment } from '../../emit/environment.ts';
import { type Command, OFFLINE, TARGET } from '../command.ts';
import { entered } from '../entered.ts';
import { passThrough } from '../pass-through.ts';

export default {
  summary: "Run a command with the target's compiler and libraries",
  operands: '[--] COMMAND [ARG...]',
  description: 'The command gets the variables that `tspkg env` prints. Its exit status and signals pass through.',
  examples: [
    'tspkg run -- make',
    'tspkg run -- ./configure',
    'tspkg run --emulate -- make check',
    "tspkg run -- sh -c '$CC $CFLAGS app.c $LDFLAGS -lz -o app'",
  ],
  options: {
    target: TARGET,
    offline: OFFLINE,
    emulate: { summary: "Let the target's programs start by themselves, for builds that run what they compile" },
  },
  passThrough: true,
  async run(call) {
    // Changed in place, since on Windows only `process.env` knows that `Path` is `PATH`.
    for (const [name, value] of await entered(call)) {
      if (value === undefined) delete process.env[name];
      else process.env[name] = value;
    }
    const [command = '', ...args] = call.operands;
    if (!call.flag('emulate')) return passThrough(call, { command, args });
    const { emulating } = await import('../../exec/emulating.ts');
    const environment = readEnvironment(process.env.TSPKG_ROOT ?? '');
    return passThrough(call, await emulating(environment, { command, args }, call.session));
  },
} satisfies Command;
