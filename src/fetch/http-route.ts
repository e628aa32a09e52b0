import type { ConnectionOptions } from 'node:tls';
import { type Dispatcher, EnvHttpProxyAgent } from 'undici';
import { TspkgError } from '../base/errors.ts';
import { longPatience, type Patience } from './watchdog.ts';

export interface RouteSettings {
  /** The Authorization header for an address. It is asked again after each redirect. */
  authorization?(url: URL): string | undefined;
  /** They go with every request, in place of others of the same name. */
  readonly headers?: Readonly<Record<string, string>>;
  /** Refuse plain HTTP beyond loopback, since nothing else vouches for what comes. */
  readonly secure?: boolean;
  readonly patience?: Patience;
  /** In place of the proxy variables. */
  readonly proxy?: string;
  readonly noProxy?: string;
  readonly tls?: Pick<ConnectionOptions, 'ca' | 'cert' | 'key' | 'rejectUnauthorized'>;
}

/** How requests reach a server: proxy, certificates, credentials and time limits. Its connections end with `signal`. */
export interface Route extends RouteSettings {
  readonly dispatcher: Dispatcher;
  readonly patience: Patience;
  readonly signal: AbortSignal;
}

export function openRoute(settings: RouteSettings, signal: AbortSignal): Route {
  const patience = settings.patience ?? longPatience();
  const dispatcher = new EnvHttpProxyAgent({
    httpProxy: proxyAddress(settings.proxy, 'http_proxy'),
    httpsProxy: proxyAddress(settings.proxy, 'https_proxy'),
    noProxy: settings.noProxy,
    // Many proxies allow CONNECT to port 443 alone.
    proxyTunnel: false,
    connect: { ...settings.tls, timeout: patience.seconds * 2000 },
    // The watchdog keeps the time.
    headersTimeout: 0,
    bodyTimeout: 0,
  });
  signal.addEventListener('abort', () => void dispatcher.destroy().catch(() => {}), { once: true });
  return { ...settings, dispatcher, patience, signal };
}

/** As curl reads them: lower case first, then `all_proxy`, and `host:port` means HTTP. */
function proxyAddress(chosen: string | undefined, variable: string): string {
  const name = [variable, 'all_proxy'].flatMap((each) => [each, each.toUpperCase()]).find((each) => process.env[each]);
  const text = chosen || (name && process.env[name]);
  if (!text) return '';
  const address = text.includes('://') ? text : `http://${text}`;
  if (URL.canParse(address)) return address;
  throw new TspkgError('bad-address', `${chosen ? "npm's proxy setting" : name} is no valid address`);
}
