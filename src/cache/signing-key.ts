import { createPrivateKey, generateKeyPairSync, type KeyObject } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { errorCode, TspkgError } from '../base/errors.ts';
import { publicKeyOf } from './signature.ts';

/** Outside every project and the store, so that it is neither committed nor copied with a CI cache. */
export function defaultKeyFile(): string {
  const { XDG_CONFIG_HOME, APPDATA } = process.env;
  const folder = (process.platform === 'win32' ? APPDATA : XDG_CONFIG_HOME) || join(homedir(), '.config');
  return join(folder, 'tspkg', 'signing-key.pem');
}

/** Writes a new private key that only its owner can read, and returns the public one. */
export function generateSigningKey(file: string): string {
  const { privateKey } = generateKeyPairSync('ed25519');
  mkdirSync(dirname(file), { recursive: true });
  try {
    writeFileSync(file, privateKey.export({ type: 'pkcs8', format: 'pem' }), { flag: 'wx', mode: 0o600 });
  } catch (error) {
    if (errorCode(error) !== 'EEXIST') throw error;
    throw new TspkgError('key-exists', `${file} exists, and a key is never overwritten`, {
      hint: 'name another file, or print the public key of this one with --public',
    });
  }
  return publicKeyOf(privateKey);
}

/** The key in `file`, or else the text of TSPKG_SIGNING_KEY, or else the default file's, if there is one. */
export function findSigningKey(file?: string): KeyObject | undefined {
  if (file !== undefined) return readSigningKey(file);
  if (process.env.TSPKG_SIGNING_KEY) return parseKey(process.env.TSPKG_SIGNING_KEY, 'TSPKG_SIGNING_KEY');
  return existsSync(defaultKeyFile()) ? readSigningKey(defaultKeyFile()) : undefined;
}

export function readSigningKey(file: string): KeyObject {
  // The error for a missing file would repeat the secret.
  if (/PRIVATE KEY|^MC4CAQAw/.test(file)) {
    throw new TspkgError('usage', 'a key was given in place of its file', { hint: 'put it in TSPKG_SIGNING_KEY' });
  }
  if (existsSync(file)) return parseKey(readFileSync(file, 'utf8'), file);
  throw new TspkgError('bad-key', `there is no key file ${file}`, { hint: '`tspkg keygen` makes one' });
}

/** Takes PEM with its line ends lost or without its first and last line, as CI settings often hold it. */
function parseKey(text: string, source: string): KeyObject {
  const bytes = Buffer.from(text.replace(/-----[^-]+-----|\\n|\s/g, ''), 'base64');
  try {
    const key = createPrivateKey({ key: bytes, format: 'der', type: 'pkcs8' });
    if (key.asymmetricKeyType === 'ed25519') return key;
  } catch {
    // Said below, in words that hold nothing of the key.
  }
  throw new TspkgError('bad-key', `${source} holds no Ed25519 private key`, { hint: '`tspkg keygen` makes one' });
}
