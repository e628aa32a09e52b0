import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode, errorMessage, TspkgError } from '../base/errors.ts';
import { type Progress, task } from '../base/events.ts';
import { listFolder, randomName, removeAll } from '../base/files.ts';
import { withLock } from '../store/lock.ts';
import type { Session } from '../store/session.ts';
import { Table } from '../store/table.ts';
import { moveInto } from '../store/tree.ts';
import { allowedKinds } from './allowed.ts';
import { type AptLists, fetchLists, hostArchives, indexFiles, runApt } from './apt-lists.ts';
import { type ArchiveFile, snapshotName } from './debian-places.ts';
import { fetchOwnLists, indexPlaces } from './own-lists.ts';

const DAY_MS = 24 * 3600_000;

/** How old an index may be, by what it is wanted for. */
const LIFETIMES_MS = { update: 5 * 60_000, install: 6 * 3600_000, search: 7 * DAY_MS };
export type Purpose = keyof typeof LIFETIMES_MS;

/** Who reads Debian's archive: the host's apt, or tspkg itself. */
export type Client = 'apt' | 'own';

/** The signed index of one suite and architecture, in a folder of the store. */
export interface DebianLists extends AptLists {
  readonly client: Client;
}

/** The lists of a suite, by the first client that can get them. */
export async function debianLists(
  session: Session,
  suite: string,
  arch: string,
  purpose?: Purpose,
): Promise<DebianLists> {
  const failures: unknown[] = [];
  for (const client of clientsFor(session, suite)) {
    try {
      return await listsBy(client, session, suite, arch, purpose);
    } catch (error) {
      if (!['no-apt', 'apt-failed', 'offline'].includes(errorCode(error) ?? '')) throw error;
      failures.push(error);
    }
  }
  const code = failures.map(errorCode).find((each) => each !== 'no-apt') ?? 'no-apt';
  throw new TspkgError(code, [...new Set(failures.map(errorMessage))].join('; ') || 'TSPKG_ORIGINS does not allow apt');
}

function clientsFor({ offline }: Session, suite: string): Client[] {
  const hasApt = allowedKinds().includes('apt');
  return [
    ...(hasApt ? ['apt' as const] : []),
    ...(indexPlaces(suite).length > 0 || (offline && hasApt) ? ['own' as const] : []),
  ];
}

/** They are fetched unless those in the store are young enough for the purpose. Offline, any will do. */
export async function listsBy(
  client: Client,
  session: Session,
  suite: string,
  arch: string,
  purpose: Purpose = 'install',
) {
  const { store, workspace, signal } = session;
  const id = `${suite}-${arch}${client === 'apt' ? '' : '-own'}`;
  // Under `id` is the last index, for good. Under each purpose is the same, until it is too old for that.
  const table = new Table<{ readonly name: string; readonly time?: number }>(store, 'apt');
  const stored = async (key = session.offline ? id : `${id} ${purpose}`) => {
    const entry = await table.get(key);
    if (!entry) return undefined;
    const folder = store.path('apt', entry.name);
    await workspace.hold(folder);
    return existsSync(folder) ? { folder, arch, client, name: entry.name } : undefined;
  };
  const refresh = async () => {
    const last = await stored(id);
    const fetch = (progress: Progress) =>
      client === 'apt' ? fetchLists(session, suite, arch) : fetchOwnLists(session, suite, arch, last?.folder, progress);
    const draft = await task(session.report, 'download', `Debian's index (${suite}, ${arch})`, fetch);
    const name = `${id}-${randomName()}`;
    const isSame = last && (!draft || stateOf(draft) === stateOf(last.folder));
    const lists = isSame ? last : { folder: store.path('apt', name), arch, client, name };
    if (draft && isSame) removeAll(draft);
    else if (draft) {
      await workspace.hold(lists.folder);
      moveInto(draft, lists.folder);
      // apt's cache names the lists by path. Without this, each of many downloads at once would make it anew.
      if (client === 'apt') await runApt(session, lists, ['apt-cache', 'gencaches']);
    }
    // An earlier tspkg that shares the store goes by `time`.
    await table.set(id, { name: lists.name, time: Date.now() });
    for (const [each, lifetime] of Object.entries(LIFETIMES_MS))
      await table.set(`${id} ${each}`, { name: lists.name }, lifetime);
    return lists;
  };
  // The store may come from a host that had apt, and then its lists are of no use for downloads.
  if (client === 'apt' && !session.offline) await hostArchives(session, suite);
  const found = await stored();
  if (found) return found;
  if (session.offline)
    throw new TspkgError('offline', `Debian's index of ${suite} is not in the store, and tspkg is offline`);
  store.prepare(`Debian's index of ${suite}`);
  return withLock(store.path('locks', `apt-${id}`), async () => (await stored()) ?? refresh(), { signal });
}

/** apt names its files by the archive's address, so this differs for another mirror too. */
function stateOf(folder: string): string {
  return [...listFolder(join(folder, 'lists')), releaseText(folder)].join('\n');
}

function releaseText(folder: string): string {
  const name = listFolder(join(folder, 'lists')).find((each) => each.endsWith('Release'));
  return name ? readFileSync(join(folder, 'lists', name), 'utf8') : '';
}

/** The archive copies Debian some hours after an index is signed, and a replaced file stays in Debian for days. */
export function snapshotTime(folder: string): string {
  return snapshotName(Date.parse(/^Date: (.*)/m.exec(releaseText(folder))?.[1] ?? '') + DAY_MS);
}

/** The files of a package, in every version that the lists have. */
export function listedFiles(lists: AptLists, name: string): ArchiveFile[] {
  const snapshot = snapshotTime(lists.folder);
  return indexFiles(lists)
    .flatMap((file) => paragraphsOf(readFileSync(file, 'utf8'), name))
    .flatMap((text) => {
      const field = (key: string) => new RegExp(`^${key}: (\\S+)`, 'm').exec(text)?.[1];
      const rows = [...text.matchAll(/^ ([0-9a-f]{64}) \d+ (\S+)$/gm)];
      return lists.arch === 'source'
        ? rows.map(([, digits, file]) => ({
            file: `${field('Directory')}/${file}`,
            hash: `sha256:${digits}`,
            snapshot,
          }))
        : { file: field('Filename') ?? '', hash: `sha256:${field('SHA256')}`, snapshot };
    });
}

/** An index has some 60,000, so only those of one name are cut out. */
export function paragraphsOf(text: string, name: string): string[] {
  const [first, found] = [`Package: ${name}\n`, [] as string[]];
  for (let at = text.indexOf(first); at >= 0; at = text.indexOf(first, at + 1)) {
    const end = text.indexOf('\n\n', at);
    if (at === 0 || text[at - 1] === '\n') found.push(text.slice(at, end < 0 ? undefined : end));
  }
  return found;
}
