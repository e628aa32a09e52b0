import type { Command } from '../command.ts';
import { INSTALL_OPTIONS, installOptions, tellInstalled } from '../install-options.ts';

export default {
  summary: 'Remove libraries or build tools from the project',
  operands: 'NAME...',
  description:
    'This removes the packages from every table of tspkg.toml, updates tspkg.lock and installs the rest. A ' +
    'package stays installed if another one depends on it.',
  examples: ['tspkg remove curl', 'tspkg remove ncurses meson'],
  options: INSTALL_OPTIONS,
  async run(call) {
    const { remove } = await import('../../install/edit.ts');
    return tellInstalled(call, await remove(call.operands, installOptions(call)));
  },
} satisfies Command;
