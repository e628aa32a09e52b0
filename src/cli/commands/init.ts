import { type Command, TARGETS } from '../command.ts';
import { INSTALL_OPTIONS, installOptions, SETTING_OPTIONS, settingOptions, tellInstalled } from '../install-options.ts';

export default {
  summary: 'Write a manifest in this folder and install its toolchains',
  description:
    "With no --target, the target is the host's. Where this folder has a manifest, the targets are added to it.",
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
