import { TspkgError } from '../../base/errors.ts';
import { collectGarbage } from '../../store/gc.ts';
import { Store } from '../../store/store.ts';
import type { Command } from '../command.ts';
import { formatBytes } from '../paint.ts';

export default {
  summary: 'Delete unused packages and downloads from the store',
  description:
    'The packages that a project has installed are kept, and so are the tools that built them. It is safe to run ' +
    'this during an install or a build.\n' +
    'With --max-size, the oldest unused entries are deleted until the store is small enough. If it is still too ' +
    'large, the downloads of installed packages are deleted too.',
  examples: ['tspkg store gc --dry-run', 'tspkg store gc --max-size 2G'],
  options: {
    'dry-run': { summary: 'Only list what would be deleted' },
    'max-size': { summary: 'Stop when the store is this small, such as 500M or 2GiB', value: 'SIZE' },
  },
  async run(call) {
    const [dryRun, limit] = [call.flag('dry-run'), call.value('max-size')];
    const maxSize = limit === undefined ? undefined : parseSize(limit);
    const { removed, remainingBytes } = await collectGarbage(new Store(), {
      dryRun,
      maxSize,
      signal: call.session.signal,
    });
    for (const { bytes, title } of removed) call.print(`${formatBytes(bytes).padStart(9)}  ${title}`);
    const freed = formatBytes(removed.reduce((sum, { bytes }) => sum + bytes, 0));
    call.tell(`${dryRun ? 'would free' : 'freed'} ${freed}, leaving ${formatBytes(remainingBytes)}`);
    if (maxSize !== undefined && remainingBytes > maxSize) {
      call.session.report?.({ type: 'warning', message: `the packages that projects use take more than ${limit}` });
    }
  },
} satisfies Command;

function parseSize(text: string): number {
  const [, number, unit = '', binary] = /^(\d+(?:\.\d+)?) ?(?:([kmgt])(i)?)?b?$/i.exec(text) ?? [];
  if (number === undefined)
    throw new TspkgError('usage', `--max-size takes a size such as 500M or 2GiB, not \`${text}\``);
  return Number(number) * (binary ? 1024 : 1000) ** ['', 'k', 'm', 'g', 't'].indexOf(unit.toLowerCase());
}
