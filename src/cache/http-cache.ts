import { parseAddress } from '../fetch/address.ts';
import { download, exists, getJson, put } from '../fetch/http.ts';
import { HttpError } from '../fetch/http-send.ts';
import type { Session } from '../store/session.ts';
import type { Cache } from './cache.ts';
import { cacheRoute } from './cache-route.ts';
import { fileCache } from './file-cache.ts';
import type { CacheSpec } from './spec.ts';

/** Azure's storage refuses an upload without the first, and a token without the second. Other servers ignore them. */
const FOR_AZURE = { 'x-ms-blob-type': 'BlockBlob', 'x-ms-version': '2021-08-06' };

/** A folder on any server that takes GET and PUT. A query in its address goes with every request. */
export function httpCache(session: Session, spec: CacheSpec, use: 'read' | 'write'): Cache {
  const base = parseAddress(spec.location);
  const header = spec.token === undefined ? undefined : authorizationOf(spec.token);
  const route = cacheRoute(session, spec, use, {
    authorization: ({ origin }) => (origin === base.origin ? header : undefined),
    headers: FOR_AZURE,
  });
  const urlOf = (name: string) =>
    Object.assign(new URL(base), { pathname: `${base.pathname.replace(/\/+$/, '')}/${name}` });
  return fileCache({
    has: (name) => exists(route, urlOf(name)).catch((error) => (hidesMiss(error) ? false : Promise.reject(error))),
    get: (name, file, progress) => download(route, urlOf(name), file, progress),
    json: (name) => getJson(route, urlOf(name)),
    put: (name, bytes) => put(route, urlOf(name), bytes, 'application/octet-stream'),
  });
}

/** S3 tells that an object is missing only to those who may list the bucket. */
function hidesMiss(error: unknown): boolean {
  if (!(error instanceof HttpError) || error.status !== 403) return false;
  return error.headers.server === 'AmazonS3' || 'x-amz-request-id' in error.headers;
}

/** No bearer token holds a colon, so `user:password` is told from one. */
function authorizationOf(token: string): string {
  return token.includes(':') ? `Basic ${Buffer.from(token).toString('base64')}` : `Bearer ${token}`;
}
