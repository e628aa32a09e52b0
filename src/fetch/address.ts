import { TspkgError } from '../base/errors.ts';

/** An HTTP address. The error does not repeat the text, which may hold a password. */
export function parseAddress(text: string, base?: URL): URL {
  const url = URL.canParse(text, base?.href) ? new URL(text, base) : undefined;
  if (url && ['http:', 'https:'].includes(url.protocol)) return url;
  throw new TspkgError('bad-address', 'the address is no valid http or https URL');
}

/** An address for people and records: without its user, password and query, where tokens travel. */
export function publicAddress(url: URL): string {
  return `${url.origin}${url.pathname.replace(/\/+$/, '')}`;
}

/** Whether nobody on the network can change what passes to and from this address. */
export function isSecure({ protocol, hostname }: URL): boolean {
  return protocol === 'https:' || /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);
}

/** The Authorization header for the user and password within an address. */
export function basicAuthorization({ username, password }: URL): string | undefined {
  if (!username && !password) return undefined;
  const bytes = `${username}:${password}`.replace(/%([0-9a-f]{2})/gi, (_, hex: string) =>
    String.fromCharCode(Number.parseInt(hex, 16)),
  );
  return `Basic ${Buffer.from(bytes, 'latin1').toString('base64')}`;
}
