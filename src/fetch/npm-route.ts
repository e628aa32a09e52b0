import getAuth from 'npm-registry-fetch/lib/auth.js';
import type pacote from 'pacote';
import { basicAuthorization, parseAddress } from './address.ts';
import type { RouteSettings } from './http-route.ts';

interface NpmSettings {
  readonly registry: string;
  readonly ca?: string | string[] | null;
  readonly cert?: string | null;
  readonly key?: string | null;
  readonly strictSSL?: boolean;
  readonly proxy?: string | false | null;
  readonly httpsProxy?: string | null;
  readonly noProxy?: string;
}

/** The registry that the user's npm settings name for this very scope, if any. */
export function scopeRegistry(options: pacote.Options, scope: string): string | undefined {
  return (options as Record<string, string | undefined>)[`${scope}:registry`];
}

/** The registry that npm would ask for a package, or for a scope. */
export function registryFor(options: pacote.Options, name: string): URL {
  const address = scopeRegistry(options, name.split('/')[0] ?? '') ?? (options as NpmSettings).registry;
  return parseAddress(address.replace(/\/*$/, '/'));
}

/**
 * npm's settings for a registry, for transfers of our own. npm's client cannot resume, ignores `Retry-After`, and
 * keeps a token on a redirect to another port.
 */
export function npmRouteSettings(options: pacote.Options, registry: URL): RouteSettings {
  const npm = options as NpmSettings;
  const authFor = (url: URL) => getAuth(url.href, { ...options, registry: registry.href });
  const { cert, key } = authFor(registry);
  return {
    authorization(url) {
      // npm's settings name a host without its scheme.
      if (url.protocol === 'http:' && registry.protocol === 'https:') return undefined;
      const { token, auth } = authFor(url);
      if (token || auth) return token ? `Bearer ${token}` : `Basic ${auth}`;
      return url.origin === registry.origin ? basicAuthorization(registry) : undefined;
    },
    proxy: npm.httpsProxy || npm.proxy || undefined,
    noProxy: npm.noProxy || undefined,
    tls: {
      ca: npm.ca ?? undefined,
      cert: cert ?? npm.cert ?? undefined,
      key: key ?? npm.key ?? undefined,
      rejectUnauthorized: npm.strictSSL !== false,
    },
  };
}
