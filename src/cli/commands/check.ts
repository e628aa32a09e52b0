import { type Command, JSON_OUTPUT, TARGET } from '../command.ts';

export default {
  summary: 'Say whether programs or libraries fit a target',
  operands: 'FILE...',
  description:
    'Shows the machine, the float ABI, the shared libraries needed and the newest glibc symbol, and exits with 1 where ' +
    'one does not suit the target. With --target it needs no project.',
  examples: ['tspkg check ./app', 'tspkg check ./app --target aarch64-linux-gnu.2.17'],
  options: { target: TARGET, json: JSON_OUTPUT },
  async run(call) {
    const { checkFile, formatVerdict } = await import('../../check/check.ts');
    const target = (await import('../../check/target.ts')).targetToCheck(call.value('target'));
    const verdicts = call.operands.map((file) => checkFile(file, target));
    call.print(call.flag('json') ? JSON.stringify(verdicts, null, 2) : verdicts.map(formatVerdict).join('\n\n'));
    return verdicts.every(({ fits }) => fits) ? 0 : 1;
  },
} satisfies Command;
