import { type Command, JSON_OUTPUT, TARGET } from '../command.ts';

export default {
  summary: 'Check that programs or libraries match a target',
  operands: 'FILE...',
  description:
    "This shows each file's CPU type, float ABI, required shared libraries and required glibc version. The exit " +
    'status is 1 if a file does not match the target. With --target, it works outside a project too.',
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
