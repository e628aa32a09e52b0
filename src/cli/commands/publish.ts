import { TspkgError } from '../../base/errors.ts';
import { publish } from '../../share/publish.ts';
import { type Command, TARGETS } from '../command.ts';
import { SHARE_OPTIONS, shareOptions } from '../install-options.ts';

export default {
  summary: "Upload the project's prebuilt packages to a cache",
  description:
    'Other machines can then download the packages instead of building them. This uploads the sysroots, libraries ' +
    'and build tools that the cache does not have, and builds them first if needed.\n' +
    'They are signed with the first key that is found: --key, TSPKG_SIGNING_KEY, or the key that `tspkg keygen` ' +
    'created.',
  examples: ['tspkg publish --to ../prebuilts', 'tspkg publish --to npm:@acme --key acme.pem'],
  options: {
    to: { summary: 'Upload to this folder, HTTP(S) URL, npm:@scope or oci:HOST/NAME', value: 'CACHE' },
    access: { summary: 'Make the packages on an npm registry public or restricted', value: 'WHO' },
    key: { summary: 'Sign with this private key', value: 'FILE' },
    target: TARGETS,
    ...SHARE_OPTIONS,
  },
  async run(call) {
    const to = call.value('to');
    if (!to)
      throw new TspkgError('usage', '`publish` needs --to', {
        hint: 'name a folder, an address, npm:@scope or oci:HOST/NAME',
      });
    const { cache, signer, added, skipped } = await publish({
      ...shareOptions(call),
      to,
      access: call.value('access'),
      keyFile: call.value('key'),
    });
    call.tell(`${cache}: ${added} published, ${skipped} already there${signer ? `, signed by ${signer}` : ''}`);
  },
} satisfies Command;
