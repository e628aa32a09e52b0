import type { Command } from '../command.ts';

export default {
  summary: 'Print the ways to finish the last word of a command line, a line each, or :files',
  operands: 'LINE',
  async run(call) {
    const found = await (await import('../complete.ts')).complete(call.operands[0] ?? '');
    if (found === 'files') call.print(':files');
    else for (const [word, about] of found) call.print(about ? `${word}\t${about.replace(/\s+/g, ' ')}` : word);
  },
} satisfies Command;
