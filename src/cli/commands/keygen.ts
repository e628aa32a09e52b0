import { TspkgError } from '../../base/errors.ts';
import { publicKeyOf } from '../../cache/signature.ts';
import { defaultKeyFile, findSigningKey, generateSigningKey, readSigningKey } from '../../cache/signing-key.ts';
import type { Command } from '../command.ts';

export default {
  summary: 'Create a key for signing prebuilt packages',
  operands: '[FILE]',
  description:
    'This writes an Ed25519 private key to FILE and prints the public key. Put the public key in the `keys` of a ' +
    'cache in tspkg.toml. Without FILE, the key goes into your configuration folder, where `tspkg publish` finds ' +
    'it.',
  examples: ['tspkg keygen', 'tspkg keygen ~/acme.pem'],
  options: { public: { summary: 'Only print the public key of FILE, or of the key that `publish` uses' } },
  async run(call) {
    const [file = defaultKeyFile(), second] = call.operands;
    if (second !== undefined) throw new TspkgError('usage', '`keygen` takes one file');
    if (call.flag('public')) return call.print(publicKeyOf(findSigningKey(call.operands[0]) ?? readSigningKey(file)));
    const key = generateSigningKey(file);
    call.tell(`wrote the private key to ${file}; keep it secret. Its public key:`);
    call.print(key);
  },
} satisfies Command;
