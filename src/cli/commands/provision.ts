import { provision } from '../../install/provision.ts';
import type { Command } from '../command.ts';

export default {
  summary: 'Bring a part that comes on first use. Launchers call this',
  operands: 'KEY',
  async run(call) {
    await provision(call.operands[0] ?? '', call.session);
  },
} satisfies Command;
