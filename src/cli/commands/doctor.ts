import { type Command, JSON_OUTPUT, OFFLINE } from '../command.ts';

export default {
  summary: 'Report on the host, the store and the origins, with remedies',
  description: 'Ends with 1 where it finds a fault. A note limits only some of the work.',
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
