import { realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { TspkgError } from '../base/errors.ts';
import { isSecure, parseAddress, publicAddress } from '../fetch/address.ts';
import { PUBLIC_KEY } from './signature.ts';

/** A cache as the user named it. */
export interface CacheSpec {
  readonly kind: 'folder' | 'http' | 'npm' | 'oci';
  /** An absolute path, an address that may hold secrets, a scope, or a registry's host with a repository. */
  readonly location: string;
  /** Its name in messages and records. It holds no secret, and is the same for every spelling. */
  readonly label: string;
  /** Public keys. With none, anything is taken. */
  readonly keys: readonly string[];
  readonly tokenVariable?: string;
  readonly token?: string;
  /** Who may read what is published to an npm registry. Default: npm's own setting. */
  readonly access?: 'public' | 'restricted';
  /** The folder whose .npmrc counts. */
  readonly project?: string;
}

/** The caches to ask, in order: `first`, those of TSPKG_CACHE, and those that a manifest lists. */
export function cacheSpecs(listed: readonly CacheSpec[], first?: string): CacheSpec[] {
  const named = [...(first === undefined ? [] : [first]), ...listIn('TSPKG_CACHE')];
  const all = [...named.map((text) => parseCache(text, '.')), ...listed];
  // However a cache comes to be asked, the keys that the manifest lists for it hold.
  const merged = all
    .filter((spec, index) => all.findIndex(({ label }) => label === spec.label) === index)
    .map((spec) => {
      const same = all.filter(({ label }) => label === spec.label);
      const keys = same.flatMap((each) => each.keys);
      const tokenVariable = same.find((each) => each.tokenVariable)?.tokenVariable;
      return { ...spec, keys: keys.length > 0 ? keys : environmentKeys(), tokenVariable };
    });
  return merged.map((spec) => ({ ...spec, token: tokenFor(spec, merged) }));
}

/** Refuses a server that anyone on the way could speak for, unless keys vouch for what comes from it. */
export function requireSecure({ label, keys }: CacheSpec, server: URL): void {
  if (keys.length > 0 || isSecure(server)) return;
  throw new TspkgError(
    'insecure-cache',
    `the cache ${label} is reached over plain HTTP, and no keys are listed for it`,
    {
      hint: 'use https, or sign its prebuilts (`tspkg keygen`) and list the key in the manifest or in TSPKG_CACHE_KEYS',
    },
  );
}

/** Where a cache's token is set, for a message. */
export function tokenSource({ kind, tokenVariable = 'TSPKG_CACHE_TOKEN' }: CacheSpec): string {
  if (kind === 'oci') return 'your `docker login`';
  return kind === 'npm' ? "the registry's token in .npmrc" : tokenVariable;
}

export function parseCache(text: string, base: string): CacheSpec {
  if (/^npm:/i.test(text)) {
    const scope = /^npm:(@[a-z0-9][a-z0-9_.-]*)\/?$/.exec(text)?.[1];
    if (scope) return { kind: 'npm', location: scope, label: `npm:${scope}`, keys: [] };
    throw badCache('an npm cache is a scope in lower case, as in `npm:@acme`', 'name its registry in .npmrc');
  }
  if (/^oci:/i.test(text)) {
    const location =
      /^oci:(?:\/\/)?((?:[a-z0-9.-]+|\[::1\])(?::\d{1,5})?(?:\/[a-z0-9]+(?:(?:[._]|__|-+)[a-z0-9]+)*)+)\/?$/.exec(
        text,
      )?.[1];
    if (location) return { kind: 'oci', location, label: `oci:${location}`, keys: [] };
    throw badCache(
      'an OCI cache is a host and a repository in lower case, as in `oci:registry.example.com/acme/prebuilts`',
      'leave out any tag, and log in with `docker login`',
    );
  }
  if (/^https?:/i.test(text))
    return { kind: 'http', location: text, label: publicAddress(parseAddress(text)), keys: [] };
  const scheme = /^([a-z][a-z0-9+.-]+):\/\//i.exec(text)?.[1];
  if (text === '' || (scheme && !text.startsWith('file:///'))) {
    const what = scheme ? `an address that begins with ${scheme}://` : 'an empty name';
    throw badCache(
      `${what} names no cache`,
      'a cache is a folder, an http or https address, npm:@scope or oci:HOST/NAME',
    );
  }
  const path = scheme ? fileURLToPath(text) : text.replace(/^~(?=[/\\]|$)/, homedir).replaceAll('\\', '/');
  const location = resolve(base, path);
  return { kind: 'folder', location, label: realFolder(location), keys: [] };
}

/** TSPKG_CACHE_TOKEN belongs to one server, the first. Another has a token only by naming its variable. */
function tokenFor(spec: CacheSpec, all: readonly CacheSpec[]): string | undefined {
  if (spec.kind !== 'http') return undefined;
  const first = all.find(({ kind, tokenVariable }) => kind === 'http' && !tokenVariable);
  const isFirst = first !== undefined && new URL(first.label).origin === new URL(spec.label).origin;
  const variable = spec.tokenVariable ?? (isFirst ? 'TSPKG_CACHE_TOKEN' : undefined);
  return (variable && process.env[variable]?.trim()) || undefined;
}

function environmentKeys(): string[] {
  const keys = listIn('TSPKG_CACHE_KEYS');
  if (keys.every((key) => PUBLIC_KEY.test(key))) return keys;
  throw badCache('TSPKG_CACHE_KEYS holds something that is not a public key', '`tspkg keygen --public` prints one');
}

function listIn(variable: string): string[] {
  return (process.env[variable] ?? '').split(/[,\n]/).flatMap((item) => item.trim() || []);
}

function realFolder(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return path;
  }
}

function badCache(message: string, hint: string): TspkgError {
  return new TspkgError('bad-cache', message, { hint });
}
