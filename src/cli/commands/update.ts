import type { Command } from '../command.ts';
import { INSTALL_OPTIONS, installOptions, tellInstalled } from '../install-options.ts';

export default {
  summary: 'Move to the newest versions that the manifest allows, and install',
  operands: '[NAME...]',
  description:
    'With names, moves those libraries or tools and as little else as it can. With none, moves the toolchain too.',
  options: INSTALL_OPTIONS,
  async run(call) {
    const { update } = await import('../../install/edit.ts');
    return tellInstalled(call, await update(call.operands, installOptions(call)));
  },
} satisfies Command;
