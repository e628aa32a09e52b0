import { statSync } from 'node:fs';
import { TspkgError } from '../../base/errors.ts';
import { bundle } from '../../share/bundle.ts';
import { type Command, TARGETS } from '../command.ts';
import { SHARE_OPTIONS, shareOptions } from '../install-options.ts';
import { formatBytes } from '../paint.ts';

export default {
  summary: 'Write one archive with all that the lock needs',
  operands: '[FILE]',
  description:
    'It holds the toolchain, sysroots, libraries and host tools for a machine of this kind that has no network. ' +
    'FILE is tspkg-bundle.tar by default.',
  examples: ['tspkg bundle app.tar', 'tspkg install --offline --from app.tar'],
  options: { target: TARGETS, ...SHARE_OPTIONS },
  async run(call) {
    const [file = 'tspkg-bundle.tar', second] = call.operands;
    if (second !== undefined) throw new TspkgError('usage', '`bundle` takes one file');
    const hash = await bundle({ ...shareOptions(call), file });
    call.tell(`wrote ${file} (${formatBytes(statSync(file).size)}, ${hash})`);
  },
} satisfies Command;
