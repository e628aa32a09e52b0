import * as z from 'zod';
import { TspkgError } from '../base/errors.ts';
import { sha256 } from '../base/text/canonical.ts';
import { isSecure, parseAddress } from '../fetch/address.ts';
import { askJson, download, exists, getJson, put } from '../fetch/http.ts';
import type { Route } from '../fetch/http-route.ts';
import { HttpError, send, withRetries } from '../fetch/http-send.ts';
import type { Session } from '../store/session.ts';
import type { Cache } from './cache.ts';
import { cacheRoute } from './cache-route.ts';
import { dockerLogin } from './docker-login.ts';
import { fileCache } from './file-cache.ts';
import type { CacheSpec } from './spec.ts';

const MANIFEST = 'application/vnd.oci.image.manifest.v1+json';
const [CONFIG, FILE] = ['application/vnd.tspkg.config.v1+json', 'application/vnd.tspkg.file.v1'];
const LONGEST_TAG = 128;

const manifestSchema = z.object({
  layers: z.tuple([z.object({ digest: z.string().regex(/^sha256:[0-9a-f]{64}$/) })]),
});

const tokenSchema = z.object({ token: z.string().optional(), access_token: z.string().optional() });

/** A repository of a container registry. Each file of a cache is an artifact of one layer, with its name as its tag. */
export function ociCache(session: Session, spec: CacheSpec, use: 'read' | 'write'): Cache {
  const [, host = '', name = ''] = /^([^/]+)\/(.+)$/.exec(spec.location) ?? [];
  // As with Docker, a registry on this machine needs no TLS.
  const scheme = isSecure(parseAddress(`http://${host}`)) ? 'http' : 'https';
  const base = parseAddress(`${scheme}://${host === 'docker.io' ? `registry-1.${host}` : host}/v2/${name}/`);
  let header: Promise<string> | undefined;
  let current: string | undefined;
  const route = cacheRoute(session, spec, use, {
    authorization: ({ origin }) => (origin === base.origin ? current : undefined),
    headers: { accept: `${MANIFEST}, */*` },
  });
  const scope = `repository:${name}:${use === 'read' ? 'pull' : 'pull,push'}`;
  /** A registry says how to log in when it first refuses, and a token lasts only minutes. */
  const signedIn = async <T>(work: () => Promise<T>): Promise<T> => {
    const before = header;
    current = await before;
    return work().catch(async (error) => {
      const challenge = error instanceof HttpError && error.status === 401 && error.headers['www-authenticate'];
      if (typeof challenge !== 'string') throw error;
      if (header === before) header = answer(route, challenge, { host, scope }, error);
      current = await header;
      return work();
    });
  };
  const manifestUrl = (file: string) => new URL(`manifests/${file.slice(-LONGEST_TAG).replace(/^\W/, '_')}`, base);
  const layerOf = async (file: string) => {
    const found = await signedIn(() => getJson(route, manifestUrl(file)));
    if (found === undefined) return undefined;
    const digest = manifestSchema.safeParse(found).data?.layers[0].digest;
    if (!digest) throw new TspkgError('bad-answer', `its tag ${file} is not one of tspkg's`);
    return new URL(`blobs/${digest}`, base);
  };
  const upload = async (mediaType: string, bytes: Buffer) => {
    const digest = `sha256:${sha256(bytes)}`;
    await signedIn(async () => {
      // A prebuilt is sent even so, since it may be to mend a damaged copy.
      if (mediaType === CONFIG && (await exists(route, new URL(`blobs/${digest}`, base)))) return;
      const url = await beginUpload(route, new URL('blobs/uploads/', base));
      url.search += `${url.search ? '&' : ''}digest=${digest}`;
      await put(route, url, bytes, 'application/octet-stream');
    });
    return { mediaType, digest, size: bytes.length };
  };
  return fileCache({
    has: async (file) => (await layerOf(file)) !== undefined,
    async get(file, path, progress) {
      const url = await layerOf(file);
      if (!url) throw new HttpError({ statusCode: 404, headers: {} });
      await signedIn(() => download(route, url, path, progress));
    },
    async json(file) {
      const url = await layerOf(file);
      return url && signedIn(() => getJson(route, url));
    },
    async put(file, bytes) {
      const config = await upload(CONFIG, Buffer.from('{}'));
      const layer = { ...(await upload(FILE, bytes)), annotations: { 'org.opencontainers.image.title': file } };
      const manifest = Buffer.from(JSON.stringify({ schemaVersion: 2, mediaType: MANIFEST, config, layers: [layer] }));
      await signedIn(() => put(route, manifestUrl(file), manifest, MANIFEST));
    },
  });
}

function beginUpload(route: Route, url: URL): Promise<URL> {
  return withRetries(route, async (watchdog) => {
    const { headers, body } = await send(route, url, { method: 'POST' }, watchdog);
    await body.dump();
    if (typeof headers.location === 'string') return parseAddress(headers.location, url);
    throw new TspkgError('bad-answer', "its answer is not a container registry's");
  });
}

/** The Authorization header that a challenge asks for. Without a login, a token server may still give one for reading. */
async function answer(
  route: Route,
  challenge: string,
  { host, scope }: { host: string; scope: string },
  refusal: unknown,
) {
  const login = dockerLogin(host);
  const basic = login && 'basic' in login ? `Basic ${login.basic}` : undefined;
  const [realm, service = ''] = ['realm', 'service'].map(
    (key) => new RegExp(`\\b${key}="([^"]*)"`, 'i').exec(challenge)?.[1],
  );
  if (!/^Bearer /i.test(challenge) || !realm) return basic ?? Promise.reject(refusal);
  const url = parseAddress(realm);
  const asking = {
    ...route,
    headers: {},
    secure: true,
    authorization: ({ origin }: URL) => (origin === url.origin ? basic : undefined),
  };
  const isRefresh = login && 'identityToken' in login;
  for (const [key, value] of Object.entries(isRefresh ? {} : { service, scope })) url.searchParams.set(key, value);
  const form = isRefresh && {
    grant_type: 'refresh_token',
    refresh_token: login.identityToken,
    client_id: 'tspkg',
    service,
    scope,
  };
  const message = form && {
    method: 'POST' as const,
    body: Buffer.from(new URLSearchParams(form).toString()),
    headers: { 'content-type': 'application/x-www-form-urlencoded' },
  };
  const { token, access_token: other } = tokenSchema.safeParse(await askJson(asking, url, message || {})).data ?? {};
  if (token || other) return `Bearer ${token || other}`;
  throw new TspkgError('bad-answer', 'its token server gave no token');
}
