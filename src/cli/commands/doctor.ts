import { type Command, JSON_OUTPUT, OFFLINE } from '../command.ts';

export default {
  summary: 'Check this machine for problems and suggest fixes',
  description:
    'This checks the installed programs, the store, the download sources and the project. The exit status is 1 if ' +
    'it finds a fault. A line marked `note` affects only some uses of tspkg.',
  examples: ['tspkg doctor', 'tspkg doctor --offline'],
  options: { offline: OFFLINE, json: JSON_OUTPUT },
  async run(call) {
    const { examine } = await import('../../doctor/examine.ts');
    const findings = await examine({ ...call.session, report: undefined });
    const lines = findings.flatMap(({ level, subject, text, remedy }) => [
      `${level.padEnd(6)}${subject.padEnd(12)}${text}`,
      ...(remedy ? [`${' '.repeat(18)}remedy: ${remedy}`] : []),
    ]);
    call.print(call.flag('json') ? JSON.stringify(findings, null, 2) : lines.join('\n'));
    return findings.some(({ level }) => level === 'fault') ? 1 : 0;
  },
} satisfies Command;
