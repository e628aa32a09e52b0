import { provision } from '../../install/provision.ts';
import type { Command } from '../command.ts';

export default {
  summary: 'Install a tool or runtime that a build needs now (internal)',
  operands: 'KEY',
  async run(call) {
    await provision(call.operands[0] ?? '', call.session);
  },
} satisfies Command;
