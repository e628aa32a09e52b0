import { statSync } from 'node:fs';
import { TspkgError } from '../../base/errors.ts';
import { bundle } from '../../share/bundle.ts';
import { type Command, TARGETS } from '../command.ts';
import { SHARE_OPTIONS, shareOptions } from '../install-options.ts';
import { formatBytes } from '../paint.ts';

export default {
  summary: 'Pack the locked packages into one archive, for an offline install',
  operands: '[FILE]',
  description:
    'The archive holds the toolchain, the sysroots, the libraries and the build tools. It works on machines with ' +
    'the same operating system and CPU type as this one. The default FILE is tspkg-bundle.tar.',
  examples: ['tspkg bundle app.tar', 'tspkg install --offline --from app.tar   # on the other machine'],
  options: { target: TARGETS, ...SHARE_OPTIONS },
  async run(call) {
    const [file = 'tspkg-bundle.tar', second] = call.operands;
    if (second !== undefined) throw new TspkgError('usage', '`bundle` takes one file');
    const hash = await bundle({ ...shareOptions(call), file });
    call.tell(`wrote ${file} (${formatBytes(statSync(file).size)}, ${hash})`);
  },
} satisfies Command;
