import { type Command, TARGETS } from '../command.ts';
import { INSTALL_OPTIONS, installOptions, SETTING_OPTIONS, settingOptions, tellInstalled } from '../install-options.ts';

export default {
  summary: 'Create tspkg.toml and install the toolchain for each target',
  description:
    'Without --target, the target is this machine. If this folder already has a tspkg.toml, the targets are added ' +
    'to it. `tspkg targets` lists the targets.',
  examples: ['tspkg init --target armv7l-linux-musleabi --target x86_64-windows-gnu'],
  options: { target: TARGETS, ...SETTING_OPTIONS, ...INSTALL_OPTIONS },
  async run(call) {
    const { init } = await import('../../install/edit.ts');
    return tellInstalled(
      call,
      await init({ ...installOptions(call), ...settingOptions(call), targets: call.list('target') }),
    );
  },
} satisfies Command;
