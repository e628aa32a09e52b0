import { describeTargets } from '../../model/target/describe.ts';
import { type Command, JSON_OUTPUT } from '../command.ts';

export default {
  summary: 'List the targets that tspkg can build for',
  description:
    'You can also write these names as GNU, Debian, Rust or Zig do. A glibc target can end with the oldest glibc ' +
    'version that your programs must run on, as in aarch64-linux-gnu.2.17.',
  examples: ['tspkg targets', 'tspkg targets --json'],
  options: { json: JSON_OUTPUT },
  async run(call) {
    const targets = describeTargets();
    const width = Math.max(...targets.map(({ name }) => name.length));
    const lines = targets.map(({ name, summary }) => `${name.padEnd(width)}  ${summary}`);
    call.print(call.flag('json') ? JSON.stringify(targets, null, 2) : lines.join('\n'));
  },
} satisfies Command;
