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
    "tspkg run -- sh -c '$CC $CFLAGS app.c $LDFLAGS -lz -o app'",
  ],
  options: { target: TARGET, offline: OFFLINE },
  passThrough: true,
  async run(call) {
    // Changed in place, since on Windows only `process.env` knows that `Path` is `PATH`.
    for (const [name, value] of await entered(call)) {
      if (value === undefined) delete process.env[name];
      else process.env[name] = value;
    }
    const [command = '', ...args] = call.operands;
    return passThrough(call, { command, args });
  },
} satisfies Command;
