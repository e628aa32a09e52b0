import { TspkgError } from '../base/errors.ts';
import { archivePlaces } from '../fetch/debian-places.ts';
import type { PatchArchive } from '../model/debian-patches.ts';
import type { Source } from '../model/origin.ts';
import { suitesOf } from './names.ts';
import type { DebianPackage } from './package-index.ts';
import { type LockedDeb, lockedDebSchema } from './schema.ts';
import type { Suite } from './suite.ts';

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
    origins: [{ deb: name, suite: suite.name, arch: suite.arch, hash: pin.hash, strip: 0 }, ...archivePlaces(pin)],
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
    origins: [
      ...[...suites].map((each) => ({ apt: source, suite: each, hash, strip: 0 })),
      ...archivePlaces(pin, suite),
    ],
    hint: replacedHint(update),
  };
}

function replacedHint(update: string): string {
  return (
    `if Debian has replaced this version, move on with \`${update}\`. ` +
    'Otherwise name a Debian mirror in TSPKG_DEBIAN_MIRROR'
  );
}
