import { parseAddress } from '../fetch/address.ts';
import { download, exists, getJson, put } from '../fetch/http.ts';
import type { Session } from '../store/session.ts';
import type { Cache } from './cache.ts';
import { cacheRoute } from './cache-route.ts';
import { fileCache } from './file-cache.ts';
import type { CacheSpec } from './spec.ts';

/** A folder on any server that takes GET and PUT. A query in its address goes with every request. */
export function httpCache(session: Session, spec: CacheSpec, use: 'read' | 'write'): Cache {
  const base = parseAddress(spec.location);
  const header = spec.token === undefined ? undefined : authorizationOf(spec.token);
  const route = cacheRoute(session, spec, use, {
    authorization: ({ origin }) => (origin === base.origin ? header : undefined),
  });
  const urlOf = (name: string) =>
    Object.assign(new URL(base), { pathname: `${base.pathname.replace(/\/+$/, '')}/${name}` });
  return fileCache({
    has: (name) => exists(route, urlOf(name)),
    get: (name, file, progress) => download(route, urlOf(name), file, progress),
    json: (name) => getJson(route, urlOf(name)),
    put: (name, bytes) => put(route, urlOf(name), bytes, 'application/octet-stream'),
  });
}

/** No bearer token holds a colon, so `user:password` is told from one. */
function authorizationOf(token: string): string {
  return token.includes(':') ? `Basic ${Buffer.from(token).toString('base64')}` : `Bearer ${token}`;
}
