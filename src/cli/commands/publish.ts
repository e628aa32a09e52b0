import { TspkgError } from '../../base/errors.ts';
import { publish } from '../../share/publish.ts';
import { type Command, TARGETS } from '../command.ts';
import { SHARE_OPTIONS, shareOptions } from '../install-options.ts';

export default {
  summary: 'Push the prebuilts that the lock needs to a cache',
  description:
    'Sysroots, libraries and host tools that the cache lacks are built if need be, and uploaded. They are signed ' +
    'with the key of --key, or else of TSPKG_SIGNING_KEY, or else the one that `tspkg keygen` wrote.',
  examples: ['tspkg publish --to ../prebuilts', 'tspkg publish --to npm:@acme --key acme.pem'],
  options: {
    to: { summary: 'A folder, an http or https address, or npm:@scope', value: 'CACHE' },
    key: { summary: 'The private key to sign with', value: 'FILE' },
    target: TARGETS,
    ...SHARE_OPTIONS,
  },
  async run(call) {
    const to = call.value('to');
    if (!to) throw new TspkgError('usage', '`publish` needs --to', { hint: 'name a folder, an address or npm:@scope' });
    const { cache, signer, added, skipped } = await publish({ ...shareOptions(call), to, keyFile: call.value('key') });
    call.tell(`${cache}: ${added} published, ${skipped} already there${signer ? `, signed by ${signer}` : ''}`);
  },
} satisfies Command;
