import { readFileSync } from 'node:fs';
import { TspkgError } from '../base/errors.ts';
import { indexFiles } from '../fetch/apt-lists.ts';
import { debianLists, type Purpose, snapshotTime } from '../fetch/debian-lists.ts';
import { LOCKFILE, MANIFEST } from '../model/project-folder.ts';
import type { LockContext } from '../step/provider.ts';
import type { Session } from '../store/session.ts';
import { PackageIndex } from './package-index.ts';
import { splitVersion } from './version.ts';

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

/** The text of a suite's index, which has been checked against Debian's signature. */
export async function readSuiteIndex(session: Session, name: string, arch: string, purpose?: Purpose) {
  try {
    const { folder } = await debianLists(session, name, arch, purpose);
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
        ? 'name a Debian mirror in TSPKG_DEBIAN_MIRROR, and allow apt or url in TSPKG_ORIGINS'
        : `check that the Debian archive has the suite ${name}, and that the suite has ${arch}`;
    throw new TspkgError(cause.code, `cannot read Debian's index of ${name}`, {
      details: [cause.message],
      hint,
      cause,
    });
  }
}
