import type { Target } from '../model/target/target.ts';

/** What a Debian package's name begins with, wherever it stands among the names of recipes. */
export const DEBIAN = 'debian:';

/** The package that `debian:NAME` names. Undefined for the name of a recipe. */
export function debianName(name: string): string | undefined {
  return name.toLowerCase().startsWith(DEBIAN) ? name.slice(DEBIAN.length).toLowerCase() : undefined;
}

/** The suite of a manifest that names none. It must never change, or such a project's lock would go stale. */
export function defaultSuite(target: Pick<Target, 'debian'>): string {
  return target.debian === 'riscv64' ? 'trixie' : 'bookworm';
}

/** The releases that sources are sought in: the newest stable one, the one before it, and then those to come. */
export const RELEASES = ['trixie', 'bookworm', 'forky', 'sid'] as const;

/** What the name of a recipe that is generated from a source package begins with. */
export const GENERATED = 'debian-';

/** What the name of a release's suite of security updates ends with. */
export const SECURITY = '-security';

/** The release that a suite belongs to: `trixie` for `trixie-security`. */
export function releaseOf(suite: string): string {
  return suite.endsWith(SECURITY) ? suite.slice(0, -SECURITY.length) : suite;
}

/** A release and its security suite, if it has one. */
export function suitesOf(suite: string): string[] {
  const release = releaseOf(suite);
  return ['sid', 'experimental'].includes(release) ? [release] : [release, release + SECURITY];
}

/** The name of a target in Debian's folders and cross tools, as in `arm-linux-gnueabihf`. */
export function multiarch(target: Pick<Target, 'triple'>): string {
  return crossTriple(target).replace('i686', 'i386');
}

/** What Debian's cross compilers and their folders are named by. */
export function crossTriple(target: Pick<Target, 'triple'>): string {
  return target.triple.replace(/^arm\w+/, 'arm');
}
