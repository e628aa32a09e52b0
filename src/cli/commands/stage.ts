import { TspkgError } from '../../base/errors.ts';
import { readEnvironment } from '../../emit/environment.ts';
import { ensureEnvironment } from '../../install/ensure.ts';
import { stage } from '../../stage/stage.ts';
import { type Command, environmentOptions, OFFLINE, PROFILE, TARGET } from '../command.ts';

export default {
  summary: 'Copy programs to a folder, with the shared libraries that they need',
  operands: 'PROGRAM...',
  description:
    "For Linux the folder is laid out like the device's root: programs in bin/, and shared libraries and musl's " +
    'loader in lib/. For Windows, the DLLs lie beside the programs. The licence texts of those libraries go to ' +
    "share/licenses/. glibc and Windows' own DLLs are not copied.\n" +
    'Name your plugins too, since no program says that it loads them.',
  examples: ['tspkg stage app --to dist', 'tspkg stage server mod_auth.so --to rootfs'],
  options: {
    to: { summary: 'The folder to copy to', value: 'FOLDER' },
    target: TARGET,
    profile: PROFILE,
    offline: OFFLINE,
  },
  async run(call) {
    const folder = call.value('to');
    if (!folder) throw new TspkgError('usage', '`stage` needs a folder to copy to', { hint: 'name it with --to' });
    const { root } = await ensureEnvironment(environmentOptions(call));
    const { written, assumed } = stage(readEnvironment(root), call.operands, folder);
    call.print(written.join('\n'));
    if (assumed.length > 0) call.tell(`the device must have ${assumed.join(', ')}`);
  },
} satisfies Command;
