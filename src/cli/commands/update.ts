import type { Command } from '../command.ts';
import { INSTALL_OPTIONS, installOptions, tellInstalled } from '../install-options.ts';

export default {
  summary: 'Update packages to the newest versions that tspkg.toml allows',
  operands: '[NAME...]',
  description:
    'With names, this updates those libraries or tools, and other packages only where it must. Without names, it ' +
    'updates everything, including the toolchain. It then installs the new versions.',
  examples: ['tspkg update zlib', 'tspkg update'],
  options: INSTALL_OPTIONS,
  async run(call) {
    const { update } = await import('../../install/edit.ts');
    return tellInstalled(call, await update(call.operands, installOptions(call)));
  },
} satisfies Command;
