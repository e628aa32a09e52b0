import { join, posix } from 'node:path';
import type { Origin } from '../model/origin.ts';

const SNAPSHOT = 'https://snapshot.debian.org/archive/debian';

/** A file of a Debian archive: its path there, and a time at which the permanent archive has it. */
export interface ArchiveFile {
  readonly file: string;
  readonly hash: string;
  readonly snapshot: string;
}

/** The user's mirror, and then the permanent archive. Security updates have an archive of their own, with a suffix. */
export function archivePlaces({ file, hash, snapshot: time }: ArchiveFile, suite = ''): Origin[] {
  const suffix = suite.endsWith('-security') ? '-security' : '';
  const { TSPKG_DEBIAN_MIRROR: mirror, TSPKG_DEBIAN_SNAPSHOT: snapshot } = process.env;
  const under = (address: string, path: string, archive: Origin['archive']): Origin => {
    const base = address.replace(/\/+$/, '') + suffix;
    const place = /^https?:\/\//.test(base)
      ? { url: `${base}/${path.replaceAll('+', '%2B')}` }
      : { file: join(base, path) };
    return { hash, strip: 0, archive, ...place };
  };
  return [
    ...(mirror ? [under(mirror, file, 'mirror')] : []),
    under(snapshot || SNAPSHOT, posix.join(time, file), 'permanent'),
  ];
}

/** A time as the permanent archive writes it: `20260712T101637Z`. */
export function snapshotName(time: number): string {
  return new Date(time).toISOString().replace(/[-:]|\.\d+/g, '');
}
