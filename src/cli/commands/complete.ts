import type { Command, CommandGroups } from '../command.ts';

export default (groups: CommandGroups): Command => ({
  summary: 'Print the completions of the last word, one on each line, or :files (internal)',
  operands: 'LINE',
  async run(call) {
    const found = await (await import('../complete.ts')).complete(call.operands[0] ?? '', groups);
    if (found === 'files') call.print(':files');
    else for (const [word, about] of found) call.print(about ? `${word}\t${about.replace(/\s+/g, ' ')}` : word);
  },
});
