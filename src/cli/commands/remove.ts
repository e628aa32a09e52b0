import type { Command } from '../command.ts';
import { INSTALL_OPTIONS, installOptions, tellInstalled } from '../install-options.ts';

export default {
  summary: 'Remove libraries from the manifest, lock and install',
  operands: 'NAME...',
  options: INSTALL_OPTIONS,
  async run(call) {
    const { remove } = await import('../../install/edit.ts');
    return tellInstalled(call, await remove(call.operands, installOptions(call)));
  },
} satisfies Command;
