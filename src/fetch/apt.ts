import { renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { TspkgError } from '../base/errors.ts';
import { listFolder } from '../base/files.ts';
import { hashFile } from '../base/hash-file.ts';
import type { Download } from '../model/origin.ts';
import type { Session } from '../store/session.ts';
import { type AptLists, aptComplaint, aptLists, runApt } from './apt-lists.ts';

/** Fetches a Debian source package's upstream tarball or patch archive, or a binary package, by `apt-get`. */
export async function downloadApt(session: Session, download: Download, file: string): Promise<void> {
  const { suite = '', deb, arch = '' } = download;
  const listsArch = deb ? arch : 'source';
  const lists = await aptLists(session, suite, listsArch);
  try {
    await fetchListed(session, lists, download, file);
  } catch (error) {
    // The archive may have moved on since the lists were fetched.
    const recent = error instanceof TspkgError ? await aptLists(session, suite, listsArch, 'update') : lists;
    if (recent.folder === lists.folder) throw error;
    await fetchListed(session, recent, download, file);
  }
}

/**
 * One tarball often stands under several revisions, and a mirror may lack the files of any of them. So each revision
 * that lists the hash is tried, and judged by the file that arrived.
 */
async function fetchListed(session: Session, lists: AptLists, download: Download, file: string): Promise<void> {
  const name = download.deb ?? download.apt ?? '';
  const folder = dirname(file);
  const show = download.deb ? ['show'] : ['showsrc', '--only-source'];
  const { stdout } = await runApt(session, lists, ['apt-cache', ...show, '--', name]);
  const digits = download.hash.slice(download.hash.indexOf(':') + 1);
  const stanzas = stdout.split('\n\n').filter((stanza) => stanza.includes(digits));
  const part = new RegExp(`${digits} \\d+ \\S+\\.(debian\\.tar|diff\\.gz)\\b`).test(stdout)
    ? '--diff-only'
    : '--tar-only';
  const get = download.deb ? ['download'] : ['source', '--only-source', '--download-only', part];
  let complaint = `${download.suite} lists no file of ${name} with this hash`;
  for (const version of stanzas.map((stanza) => /^Version: (\S+)/m.exec(stanza)?.[1])) {
    const finished = await runApt(session, lists, ['apt-get', ...get, '--', `${name}=${version}`], folder);
    for (const arrived of listFolder(folder).map((entry) => join(folder, entry))) {
      if ((await hashFile(arrived, download.hash)) === download.hash) return renameSync(arrived, file);
    }
    complaint = aptComplaint(finished);
  }
  throw new TspkgError('apt-failed', complaint);
}
