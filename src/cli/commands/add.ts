import { type Command, TARGETS } from '../command.ts';
import { INSTALL_OPTIONS, installOptions, SETTING_OPTIONS, settingOptions, tellInstalled } from '../install-options.ts';

export default {
  summary: 'Add libraries or build tools to the project and install them',
  operands: 'NAME[@RANGE]...',
  description:
    'This updates tspkg.toml and tspkg.lock, and creates them if they do not exist. If anything fails, both files ' +
    'stay unchanged.\n' +
    'NAME is a package of the catalogue, or debian:NAME-dev for a library of Debian. It may also be a source: ./FOLDER, ' +
    'an archive, its URL, or git+URL#REF. tspkg then writes a recipe for it into the project.\n' +
    'A new --target is added to the project. If the project has other targets too, the packages are added only ' +
    'for those that you name. A pattern with * can name several. If no target is given anywhere, the target is ' +
    'this machine.\n' +
    'With --tool, the packages are programs that your build runs on this machine, such as a code generator. They ' +
    'are listed under [tools], and `tspkg run` puts them on PATH.',
  examples: [
    'tspkg add ncurses --target armv7l-linux-musleabi',
    'tspkg add zlib@^1.3 curl',
    'tspkg add curl --features http2',
    "tspkg add readline --target '*-linux-*'",
    'tspkg add debian:libgmp-dev --target aarch64-linux-musl',
    'tspkg add ./vendor/libfoo',
    'tspkg add git+https://example.com/libfoo.git#v1.2',
    'tspkg add meson --tool',
  ],
  options: {
    target: TARGETS,
    features: { summary: 'Enable these features, separated by commas', value: 'A,B', multiple: true },
    'no-default-features': { summary: "Disable the package's default features" },
    shared: { summary: 'Add shared libraries, or DLLs, instead of static libraries' },
    tool: { summary: 'Add build tools for this machine instead of libraries' },
    'from-source': { summary: "Build debian: libraries, even where Debian's own build would fit" },
    name: { summary: 'Set the name of the library in a folder, an archive or a repository', value: 'NAME' },
    version: { summary: 'Set its version', value: 'VERSION' },
    ...SETTING_OPTIONS,
    ...INSTALL_OPTIONS,
  },
  async run(call) {
    const { add } = await import('../../install/edit.ts');
    const choices = {
      features: call.list('features'),
      defaultFeatures: !call.flag('no-default-features'),
      tool: call.flag('tool'),
      shared: call.flag('shared'),
      fromSource: call.flag('from-source'),
      name: call.value('name'),
      version: call.value('version'),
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
