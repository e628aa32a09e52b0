import { type Command, OFFLINE, TARGET } from '../command.ts';

export default {
  summary: 'Print a software bill of materials (SBOM) or the licence texts',
  description:
    'The output covers the locked libraries, the C library and the compiler runtime. The formats cyclonedx (the ' +
    'default) and spdx are JSON, and nothing is built for them. Set SOURCE_DATE_EPOCH to get a fixed date.\n' +
    'The format licenses gives the licence texts that you must ship with a static program. It installs missing ' +
    'packages first.',
  examples: ['tspkg sbom > app.cdx.json', 'tspkg sbom --format spdx', 'tspkg sbom --format licenses -o NOTICES.txt'],
  options: {
    target: TARGET,
    format: { summary: 'The output format', value: 'FORMAT', choices: ['cyclonedx', 'spdx', 'licenses'] },
    output: { summary: 'Write to this file instead of standard output', value: 'FILE', short: 'o' },
    cxx: { summary: 'Include the C++ runtime; use this if your own code is C++' },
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
