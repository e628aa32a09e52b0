import { type Command, OFFLINE, TARGET } from '../command.ts';

export default {
  summary: "List what goes into a target's programs, or gather its licence texts",
  description:
    'Covers the libraries of the lock, the C library and the compiler runtime. cyclonedx (the default) and spdx print ' +
    'JSON and build nothing. licenses prints the texts that a static program must ship with, and installs first where ' +
    'needed. SOURCE_DATE_EPOCH fixes the date.',
  examples: ['tspkg sbom > app.cdx.json', 'tspkg sbom --format spdx', 'tspkg sbom --format licenses -o NOTICES.txt'],
  options: {
    target: TARGET,
    format: { summary: 'What to write', value: 'FORMAT', choices: ['cyclonedx', 'spdx', 'licenses'] },
    output: { summary: 'Write to this file, not to stdout', value: 'FILE', short: 'o' },
    cxx: { summary: 'Your own code is C++: include the C++ runtime' },
    offline: OFFLINE,
  },
  async run(call) {
    const { sbom } = await import('../../sbom/sbom.ts');
    const choices = { target: call.value('target'), format: call.value('format'), cxx: call.flag('cxx') };
    const text = await sbom({ ...call.session, ...choices });
    const output = call.value('output');
    if (output === undefined) call.print(text);
    else await (await import('node:fs/promises')).writeFile(output, `${text}\n`);
  },
} satisfies Command;
