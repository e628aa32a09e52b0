import { join, posix } from 'node:path';
import { TspkgError } from '../base/errors.ts';
import type { Origin, Source } from '../model/origin.ts';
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
  const { TSPKG_DEBIAN_MIRROR: mirror, TSPKG_DEBIAN_SNAPSHOT: snapshot } = process.env;
  const under = (base: string, path: string): Origin => ({
    hash: pin.hash,
    strip: 0,
    ...(/^https?:\/\//.test(base)
      ? { url: `${base.replace(/\/+$/, '')}/${path.replaceAll('+', '%2B')}` }
      : { file: join(base, path) }),
  });
  return {
    title: `${name} ${pin.version} (${suite.arch})`,
    origins: [
      { deb: name, suite: suite.name, arch: suite.arch, hash: pin.hash },
      ...(mirror ? [under(mirror, pin.file)] : []),
      under(snapshot || SNAPSHOT, posix.join(pin.snapshot, pin.file)),
    ],
    hint:
      `if Debian has replaced this version, move on with \`${update}\`. ` +
      'On a host with no apt, name a Debian mirror in TSPKG_DEBIAN_MIRROR',
  };
}
