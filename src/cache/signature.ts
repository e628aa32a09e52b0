import { createPublicKey, type KeyObject, sign, verify } from 'node:crypto';

const PREFIX = 'ed25519:';

export const PUBLIC_KEY = /^ed25519:[A-Za-z0-9+/]{42}[AEIMQUYcgkosw048]=$/;

/** What a signature vouches for: this build key gave the tree with this hash, whose files hold this many bytes. */
export interface Claim {
  readonly key: string;
  readonly tree: string;
  readonly bytes: number;
}

export interface Signature {
  readonly by: string;
  readonly value: string;
}

/** A key's public half as manifests list it: `ed25519:` and 32 bytes in base64. */
export function publicKeyOf(privateKey: KeyObject): string {
  const { x = '' } = createPublicKey(privateKey).export({ format: 'jwk' });
  return PREFIX + Buffer.from(x, 'base64url').toString('base64');
}

export function signClaim(claim: Claim, privateKey: KeyObject): Signature {
  return { by: publicKeyOf(privateKey), value: sign(null, message(claim), privateKey).toString('base64') };
}

export function holds(claim: Claim, { by, value }: Signature): boolean {
  if (!PUBLIC_KEY.test(by)) return false;
  const x = Buffer.from(by.slice(PREFIX.length), 'base64').toString('base64url');
  const key = createPublicKey({ format: 'jwk', key: { kty: 'OKP', crv: 'Ed25519', x } });
  return verify(null, message(claim), key, Buffer.from(value, 'base64'));
}

function message({ key, tree, bytes }: Claim): Buffer {
  return Buffer.from(`tspkg prebuilt 1\n${key}\n${tree}\n${bytes}\n`);
}
