import { compareDebianVersions, splitVersion } from '../debian/version.ts';
import { compareVersions } from '../model/version.ts';
import type { Subject } from './source.ts';

/** The revisions with which Debian brings in a release of upstream's. What they fix, that release fixed. */
const FIRST_REVISION = /^(1|0(\.1)?|(1~|0\+)(deb|bpo)\d+u1|1~exp1|)$/;

/** Upstream's own number in a version of Debian's: 1.3.1 in `1:1.3.dfsg+really1.3.1-1`. */
export function upstreamRelease(version: string): string {
  return splitVersion(version)
    .upstream.replace(/^.*really[.-]?/, '')
    .replace(/[.+~-]?(dfsg|ds|repack|stable|orig)[\d.]*/g, '')
    .replace(/[+-](?=\d)/g, '.');
}

/** Orders a package's version against the release of upstream's that a version of Debian's holds. */
export function compareToUpstream({ version, about }: Subject, debianVersion: string): number {
  const own = about.debian?.version;
  return compareVersions(own === undefined ? version : upstreamRelease(own), upstreamRelease(debianVersion));
}

/** Whether a package has what came into Debian with this version. With no revision, it has none of Debian's patches. */
export function hasReached(subject: Subject, debianVersion: string): boolean {
  const own = subject.about.debian?.version;
  if (own !== undefined) return compareDebianVersions(own, debianVersion) >= 0;
  const order = compareToUpstream(subject, debianVersion);
  return order > 0 || (order === 0 && FIRST_REVISION.test(splitVersion(debianVersion).revision));
}
