import { releaseOf } from '../debian/names.ts';
import { compareDebianVersions } from '../debian/version.ts';
import { allowedKinds } from '../fetch/source.ts';
import type { Session } from '../store/session.ts';
import { compareToUpstream, hasReached } from './debian-versions.ts';
import { FeedCache } from './feed-cache.ts';
import { fetchHistory, type History } from './history.ts';
import { type AdvisorySource, type Answer, type Subject, unconsulted } from './source.ts';

const NAME = "Debian's changelogs";

/** The CVEs that Debian's changelogs and patches name. They come through apt, and tell only of what has been fixed. */
export function debianChangelogs(session: Session, refresh: boolean): AdvisorySource {
  if (!allowedKinds().includes('apt')) return unconsulted(NAME, 'TSPKG_ORIGINS does not allow apt');
  const cache = new FeedCache(session, NAME, refresh);
  return {
    state: cache.state,
    async check(subject) {
      const { debian } = subject.about;
      if (!debian) return undefined;
      const release = releaseOf(debian.suite);
      const history = await cache.get(`${debian.source} ${release}`, () =>
        fetchHistory(session, debian.source, release),
      );
      return history && askHistory(history, subject);
    },
  };
}

export function askHistory({ newest, read }: History, subject: Subject): Answer {
  const { source, suite = '', version: own } = subject.about.debian ?? {};
  if (newest === undefined) return { advisories: [], gap: `${releaseOf(suite)} has no ${source}` };
  if (compareToUpstream(subject, newest) > 0)
    return { advisories: [], gap: `${releaseOf(suite)} has only the older ${newest}` };
  const hasAllOf = (version: string) => own !== undefined && compareDebianVersions(own, version) >= 0;
  const gap =
    read?.version === newest || hasAllOf(newest) ? undefined : `the mirror does not serve that of ${source} ${newest}`;
  if (!read || hasAllOf(read.version) || compareToUpstream(subject, read.version) > 0) return { advisories: [], gap };
  const { uploads, patched, version } = read;
  const has = uploadsHad(uploads, subject);
  // A later mention of a CVE is most often of a regression that its fix caused.
  const settled = new Set(uploads.flatMap(({ cves }, at) => (has(at) ? cves : [])));
  const open = new Map<string, string>(own === undefined ? patched.map((id) => [id, version]) : []);
  let fixedIn = version;
  for (const upload of uploads) {
    // A backport has a lower version than the upload below it, which never was in this release.
    if (compareDebianVersions(upload.version, fixedIn) < 0) fixedIn = upload.version;
    for (const id of upload.cves) if (!settled.has(id)) open.set(id, fixedIn);
  }
  return { advisories: [...open].map(([id, first]) => ({ id, fixedIn: `Debian's ${first}` })), gap };
}

/** Whether the package has the fixes of the upload at an index. */
function uploadsHad(uploads: NonNullable<History['read']>['uploads'], subject: Subject): (at: number) => boolean {
  const own = subject.about.debian?.version;
  const versions = uploads.map(({ version }) => version);
  if (own !== undefined) {
    const place = versions.indexOf(own);
    return (at) => (place < 0 ? compareDebianVersions(own, versions[at] ?? '') >= 0 : at >= place);
  }
  // The upload that brings in a release, and its backport, name what upstream fixed in it. The later ones add patches.
  const first = versions.findLastIndex((version) => compareToUpstream(subject, version) === 0);
  return (at) => at === first || hasReached(subject, versions[at] ?? '');
}
