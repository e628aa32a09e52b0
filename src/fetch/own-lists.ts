// tspkg's own client for a Debian archive, for hosts whose apt is not Debian's.
import { createWriteStream, existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { copyFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { errorCode, errorMessage, isDiskFull, TspkgError } from '../base/errors.ts';
import type { Progress } from '../base/events.ts';
import { ifExists, removeAll } from '../base/files.ts';
import { hashFile } from '../base/hash-file.ts';
import { describeDownload, type Origin } from '../model/origin.ts';
import type { Session } from '../store/session.ts';
import { isAllowed } from './allowed.ts';
import { addBlob, hasBlob } from './blob.ts';
import { type ArchiveFile, archivePlaces, snapshotName } from './debian-places.ts';
import { readRelease, type SignedRelease, untrusted } from './release-file.ts';
import { Slice } from './slice.ts';

/** Debian's own package of its archive keys, which has those of Debian 11 to 13. */
export const ARCHIVE_KEYS: ArchiveFile = {
  file: 'pool/main/d/debian-archive-keyring/debian-archive-keyring_2025.1_all.deb',
  hash: 'sha256:9ea7778e443144ca490668737a8ab22dd3e748bb99e805e22ec055abeb3c7fac',
  snapshot: '20261122T091544Z',
};

const KEYRING = 'usr/share/keyrings/debian-archive-keyring.pgp';

/** The archives that may be asked for a suite's index. A folder that holds only a pool is none. */
export function indexPlaces(suite: string): Origin[] {
  const places = archivePlaces({ file: `dists/${suite}`, hash: '', snapshot: snapshotName(Date.now()) }, suite);
  return places.filter((place) => isAllowed(place) && (place.file === undefined || existsSync(place.file)));
}

/**
 * Fetches a suite's index into a temporary folder, laid out as apt does, or gives undefined where `last` still holds it.
 * An index that is refused ends the search, so that a forged mirror does not go unnoticed.
 */
export async function fetchOwnLists(session: Session, suite: string, arch: string, last?: string, progress?: Progress) {
  const failures: [Origin, unknown][] = [];
  for (const place of indexPlaces(suite)) {
    try {
      return await fetchFrom(session, place, { suite, arch, last, progress });
    } catch (error) {
      if (['bad-index', 'usage'].includes(errorCode(error) ?? '')) throw error;
      failures.push([place, passable(session, error)]);
    }
  }
  const answers = failures.map(([place, error]) => `${describeDownload(place)}: ${errorMessage(error)}`);
  const isAbsent = failures.some(([, error]) => isMissing(error));
  throw new TspkgError(isAbsent ? 'apt-failed' : 'no-apt', `no index of ${suite} for ${arch}: ${answers.join('; ')}`);
}

interface Wanted {
  readonly suite: string;
  readonly arch: string;
  readonly last?: string;
  readonly progress?: Progress;
}

async function fetchFrom(session: Session, place: Origin, wanted: Wanted): Promise<string | undefined> {
  const { suite, arch, last } = wanted;
  const folder = session.workspace.temporary();
  const lists = join(folder, 'lists');
  mkdirSync(lists);
  await copyPlace(session, below(place, 'InRelease'), join(lists, 'InRelease'));
  const signed = readFileSync(join(lists, 'InRelease'), 'utf8');
  const release = await readRelease(signed, await archiveKeys(session), suite);
  const before = last && ifExists(() => readFileSync(join(last, 'lists', 'InRelease'), 'utf8'));
  if (before === signed) return undefined;
  // A stable release's index never expires, so an old one could hide fixes.
  if (before && release.date < Date.parse(/^Date: (.*)/m.exec(before)?.[1] ?? ''))
    throw untrusted(suite, 'it is older than the one that the store has');
  const kind = arch === 'source' ? 'Sources' : 'Packages';
  const path = `main/${arch === 'source' ? arch : `binary-${arch}`}/${kind}`;
  const index = join(lists, `main_${kind}`);
  if (release.files.get(path)?.size === 0) writeFileSync(index, '');
  else await fetchIndex(session, place, release, { ...wanted, path, index });
  return folder;
}

/** A file that is named by its hash does not change while a mirror is updated, so that name is asked for first. */
async function fetchIndex(
  session: Session,
  place: Origin,
  release: SignedRelease,
  wanted: Wanted & { path: string; index: string },
) {
  const { suite, arch, path, index, progress } = wanted;
  const packed = `${index}.packed`;
  let failure: unknown = new TspkgError('ENOENT', `the suite has no ${arch}`);
  for (const name of [`${path}.xz`, `${path}.gz`, path]) {
    const listed = release.files.get(name);
    if (!listed) continue;
    const hash = `sha256:${listed.digits}`;
    for (const each of [...(release.byHash ? [path.replace(/\w+$/, `by-hash/SHA256/${listed.digits}`)] : []), name]) {
      failure = await copyPlace(session, below(place, each), packed, progress).catch((error: unknown) => error);
      if (isMissing(failure)) continue;
      if (failure) throw failure;
      if (statSync(packed).size !== listed.size || (await hashFile(packed, hash)) !== hash)
        throw untrusted(suite, `${name} is not the file that was signed`);
      await pipeline(await (await import('./decompress.ts')).decompress(new Slice(packed)), createWriteStream(index));
      return removeAll(packed);
    }
  }
  throw failure;
}

function archiveKeys(session: Session): Promise<Uint8Array> {
  return session.once('debian keys', async () => {
    const own = process.env.TSPKG_DEBIAN_KEYRING;
    if (own) return ifExists(() => readFileSync(own)) ?? new Uint8Array();
    const title = "Debian's archive keys";
    if (!(await hasBlob(session, ARCHIVE_KEYS.hash)))
      await addBlob(session, ARCHIVE_KEYS.hash, title, (file) => copyArchiveFile(session, ARCHIVE_KEYS, '', file));
    const folder = session.workspace.temporary();
    const { unpack } = await import('./unpack.ts');
    await unpack(session.store.blobPath(ARCHIVE_KEYS.hash), folder, {
      title,
      strip: 0,
      filter: (path) => path === KEYRING,
    });
    return readFileSync(join(folder, KEYRING));
  });
}

/** Writes a file of the pool to `file`, from the first archive that has it whole. */
export async function copyArchiveFile(
  session: Session,
  wanted: ArchiveFile,
  suite: string,
  file: string,
  progress?: Progress,
) {
  const answers: string[] = [];
  for (const place of archivePlaces(wanted, suite).filter(isAllowed)) {
    const error = await copyPlace(session, place, file, progress).catch((thrown: unknown) => passable(session, thrown));
    if (!error && (await hashFile(file, wanted.hash)) === wanted.hash) return;
    answers.push(`${describeDownload(place)}: ${error ? errorMessage(error) : 'the file has the wrong hash'}`);
  }
  throw new TspkgError('not-in-archive', answers.join('; ') || 'no Debian archive is allowed');
}

function below({ url, file, ...place }: Origin, path: string): Origin {
  return file === undefined ? { ...place, url: `${url}/${path}` } : { ...place, file: join(file, path) };
}

async function copyPlace({ signal }: Session, { url = '', file: local }: Origin, file: string, progress?: Progress) {
  if (local !== undefined) await copyFile(local, file);
  else await (await import('./http.ts')).downloadUrl(url, file, { signal, progress });
}

function isMissing(error: unknown): boolean {
  return errorCode(error) === 'ENOENT' || (error as { status?: number } | undefined)?.status === 404;
}

function passable({ signal }: Session, error: unknown): unknown {
  signal.throwIfAborted();
  if (isDiskFull(error)) throw error;
  return error;
}
