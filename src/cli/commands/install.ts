import { install } from '../../install/ensure.ts';
import { type Command, TARGETS } from '../command.ts';
import { INSTALL_OPTIONS, installOptions, tellInstalled } from '../install-options.ts';

export default {
  summary: 'Make the lock true on disk',
  description: 'Locks what the manifest has gained, fetches or builds what the store lacks, and links .tspkg/<target>.',
  examples: ['tspkg install --frozen', 'tspkg install --all && tspkg install --offline'],
  options: {
    target: TARGETS,
    frozen: { summary: 'Fail where the lock is missing or stale' },
    all: { summary: 'Also bring what comes on first use: host tools and the C++ runtime' },
    from: { summary: 'Take what the lock needs from a file that `tspkg bundle` wrote', value: 'FILE' },
    ...INSTALL_OPTIONS,
  },
  async run(call) {
    const choices = { targets: call.list('target'), frozen: call.flag('frozen'), all: call.flag('all') };
    return tellInstalled(call, await install({ ...installOptions(call), ...choices, from: call.value('from') }));
  },
} satisfies Command;
