import { type Command, TARGETS } from '../command.ts';
import { INSTALL_OPTIONS, installOptions, SETTING_OPTIONS, settingOptions, tellInstalled } from '../install-options.ts';

export default {
  summary: 'Add libraries to the manifest, lock them and install',
  operands: 'NAME[@RANGE]...',
  description:
    "Makes a manifest where there is none; with no target anywhere, it is for the host's. A --target that the manifest " +
    'lacks is added to it. Where --target leaves some of its targets out, the libraries are for the named ones only; ' +
    'a pattern with * may name them. If anything fails, the manifest and the lock stay as they were.',
  examples: [
    'tspkg add ncurses --target armv7l-linux-musleabi',
    'tspkg add zlib@^1.3 curl',
    "tspkg add readline --target '*-linux-*'",
    'tspkg add debian:libgmp-dev --target aarch64-linux-gnu',
  ],
  options: {
    target: TARGETS,
    features: { summary: 'Features to turn on, with commas', value: 'A,B', multiple: true },
    'no-default-features': { summary: "Turn the library's default features off" },
    tool: { summary: 'Add programs for the host, which your own build runs' },
    ...SETTING_OPTIONS,
    ...INSTALL_OPTIONS,
  },
  async run(call) {
    const { add } = await import('../../install/edit.ts');
    const choices = {
      features: call.list('features'),
      defaultFeatures: !call.flag('no-default-features'),
      tool: call.flag('tool'),
    };
    return tellInstalled(
      call,
      await add(call.operands, {
        ...installOptions(call),
        ...settingOptions(call),
        ...choices,
        targets: call.list('target'),
      }),
    );
  },
} satisfies Command;
