import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { TspkgError } from '../base/errors.ts';
import { listFolder } from '../base/files.ts';
import { aptLists, indexFiles, type Purpose } from '../fetch/apt-lists.ts';
import { allowedKinds } from '../fetch/source.ts';
import { LOCKFILE, MANIFEST } from '../model/project-folder.ts';
import type { LockContext } from '../step/provider.ts';
import type { Session } from '../store/session.ts';
import { PackageIndex } from './package-index.ts';
import { splitVersion } from './version.ts';

const DAY_MS = 24 * 3600_000;

/** What one of Debian's releases holds today for one architecture. */
export interface Suite {
  readonly name: string;
  readonly arch: string;
  readonly index: PackageIndex;
  /** As in `2.36`. */
  readonly glibc: string;
  /** A time at which Debian's permanent archive has this index's files, as in `20260712T101637Z`. */
  readonly snapshot: string;
}

/** The manifest's suite as it is today. `what` needs it. With --frozen, to need it is to have a stale lock. */
export function currentSuite(
  { session, suite, frozen, target }: LockContext,
  arch: string,
  what: string,
  updating: boolean,
): Promise<Suite> {
  if (!frozen) return loadSuite(session, suite, arch, updating ? 'update' : 'install');
  throw new TspkgError(
    'stale-lock',
    `${LOCKFILE} does not match ${MANIFEST}, and --frozen does not allow changing it`,
    {
      details: [
        `the packages from Debian ${suite} for ${target.name}, such as ${what}, are not locked as the manifest asks`,
      ],
      hint: `run \`tspkg install\` and commit ${LOCKFILE}`,
    },
  );
}

export function loadSuite(session: Session, name: string, arch: string, purpose?: Purpose): Promise<Suite> {
  return session.once(`suite ${name} ${arch}`, async () => {
    const { folder, text } = await readSuiteIndex(session, name, arch, purpose);
    const index = new PackageIndex(text);
    const [libc] = index.candidates({ name: 'libc6' });
    if (!libc) throw new TspkgError('no-debian', `Debian ${name} has no packages for ${arch}`);
    const glibc = /^\d+\.\d+/.exec(splitVersion(libc.version).upstream)?.[0] ?? '';
    return { name, arch, index, glibc, snapshot: snapshotTime(folder) };
  });
}

/** The text of a suite's index, which apt has fetched and checked against Debian's signature. */
export async function readSuiteIndex(session: Session, name: string, arch: string, purpose?: Purpose) {
  try {
    if (!allowedKinds().includes('apt')) throw new TspkgError('no-apt', 'TSPKG_ORIGINS does not allow apt');
    const { folder } = await aptLists(session, name, arch, purpose);
    return {
      folder,
      text: indexFiles({ folder })
        .map((file) => readFileSync(file, 'utf8'))
        .join('\n'),
    };
  } catch (cause) {
    if (!(cause instanceof TspkgError) || !['no-apt', 'apt-failed'].includes(cause.code)) throw cause;
    const hint =
      cause.code === 'no-apt'
        ? "choosing Debian's packages takes apt: lock them on a Debian host or in a Debian container. " +
          'Other hosts install that lock from the mirror that TSPKG_DEBIAN_MIRROR names'
        : `check that the host's Debian archive has the suite ${name}, and that the suite has ${arch}`;
    throw new TspkgError(cause.code, `cannot read Debian's index of ${name}`, {
      details: [cause.message],
      hint,
      cause,
    });
  }
}

/** The archive copies Debian some hours after an index is signed, and a replaced file stays in Debian for days. */
export function snapshotTime(folder: string): string {
  const lists = join(folder, 'lists');
  const release = listFolder(lists).find((name) => name.endsWith('Release')) ?? '';
  const signed = /^Date: (.*)/m.exec(readFileSync(join(lists, release), 'utf8'))?.[1] ?? '';
  return new Date(Date.parse(signed) + DAY_MS).toISOString().replace(/[-:]|\.\d+/g, '');
}
