import { join, posix } from 'node:path';
import { TspkgError } from '../base/errors.ts';
import type { PatchArchive } from '../model/debian-patches.ts';
import type { Download, Origin, Source } from '../model/origin.ts';
import { releaseOf, SECURITY, suitesOf } from './names.ts';
import type { DebianPackage } from './package-index.ts';
import { type LockedDeb, lockedDebSchema } from './schema.ts';
import type { Suite } from './suite.ts';

const SNAPSHOT = 'https://snapshot.debian.org/archive/debian';

export function pinDeb(suite: Suite, each: DebianPackage): LockedDeb {
  const pin = lockedDebSchema.safeParse({
    version: each.version,
    file: each.field('Filename'),
    hash: `sha256:${each.field('SHA256')}`,
    snapshot: suite.snapshot,
  });
  if (pin.success) return pin.data;
  throw new TspkgError('bad-index', `Debian's index of ${suite.name} has no usable entry for ${each.name}`, {
    details: pin.error.issues.map(({ message }) => message),
  });
}

/** Where a locked package can be had: by apt, from the user's mirror, or from Debian's permanent archive. */
export function debSource(name: string, pin: LockedDeb, suite: { name: string; arch: string }, update: string): Source {
  return {
    title: `${name} ${pin.version} (${suite.arch})`,
    origins: [{ deb: name, suite: suite.name, arch: suite.arch, hash: pin.hash, strip: 0 }, ...poolOrigins(pin)],
    hint: replacedHint(update),
  };
}

/** The same places for a source package's patch archive, which unpacks to `debian/`. */
export function patchSource(pin: PatchArchive, update = 'tspkg update'): Source {
  const { source, version, suite, hash } = pin;
  // A point release copies what the security suite has, and a mirror may have the file in only one of the two.
  const suites = new Set([suite, ...suitesOf(suite)]);
  return {
    title: `Debian's patches for ${source} ${version}`,
    origins: [...[...suites].map((each) => ({ apt: source, suite: each, hash, strip: 0 })), ...poolOrigins(pin, suite)],
    hint: replacedHint(update),
  };
}

/** An `apt` origin that knows its place in the pool can be had from all the places that a patch archive can. */
export function withPoolOrigins(origin: Origin): Origin[] {
  const places = ({ pool: file, snapshot, hash, suite = '', into, strip, ...rest }: Download): Download[] =>
    file && snapshot
      ? [
          ...[suite, releaseOf(suite)].map((each) => ({ ...rest, hash, suite: each, into, strip })),
          ...poolOrigins({ file, hash, snapshot }, suite).map((place) => ({ ...place, into, strip })),
        ].slice(suite === releaseOf(suite) ? 1 : 0)
      : [];
  const { with: parts, host, target, ...main } = origin;
  const others = (parts ?? []).map(places);
  const all = places(main).map((place, at) => ({
    ...place,
    host,
    target,
    with: parts?.map((part, index) => others[index]?.[at] ?? part),
  }));
  return all.length > 0 ? all : [origin];
}

/** Security updates have an archive of their own, whose address is the main one's with a suffix. */
function poolOrigins({ file, hash, snapshot: time }: Omit<LockedDeb, 'version'>, suite = ''): Origin[] {
  const suffix = suite.endsWith(SECURITY) ? SECURITY : '';
  const { TSPKG_DEBIAN_MIRROR: mirror, TSPKG_DEBIAN_SNAPSHOT: snapshot } = process.env;
  const under = (address: string, path: string): Origin => {
    const base = address.replace(/\/+$/, '') + suffix;
    const place = /^https?:\/\//.test(base)
      ? { url: `${base}/${path.replaceAll('+', '%2B')}` }
      : { file: join(base, path) };
    return { hash, strip: 0, ...place };
  };
  return [...(mirror ? [under(mirror, file)] : []), under(snapshot || SNAPSHOT, posix.join(time, file))];
}

function replacedHint(update: string): string {
  return (
    `if Debian has replaced this version, move on with \`${update}\`. ` +
    'On a host with no apt, name a Debian mirror in TSPKG_DEBIAN_MIRROR'
  );
}
