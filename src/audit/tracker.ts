import { join } from 'node:path';
import * as z from 'zod';
import { task } from '../base/events.ts';
import { releaseOf } from '../debian/names.ts';
import { publicAddress } from '../fetch/address.ts';
import { download } from '../fetch/http.ts';
import { openRoute } from '../fetch/http-route.ts';
import type { Session } from '../store/session.ts';
import { hasReached } from './debian-versions.ts';
import { checkFeed, type Feed, placeOf, readFeedFile } from './feed.ts';
import { FeedCache, requireOnline } from './feed-cache.ts';
import {
  type Advisory,
  type AdvisorySource,
  type Answer,
  oneLine,
  type Severity,
  type Subject,
  unconsulted,
} from './source.ts';

const TRACKER: Feed = {
  name: "Debian's security tracker",
  variable: 'TSPKG_DEBIAN_TRACKER',
  address: 'https://security-tracker.debian.org/tracker/data/json',
};

const standingSchema = z.object({
  /** `open`, `resolved` or `undetermined`. */
  status: z.string(),
  /** `0` where the release was never affected. */
  fixed_version: z.string().nullish(),
  urgency: z.string().nullish(),
});

const entrySchema = z.object({
  description: z.string().transform(oneLine).nullish(),
  releases: z.record(z.string(), standingSchema),
});

/** By source package, then by id. */
const trackerSchema = z
  .record(z.string(), z.record(z.string(), entrySchema))
  .refine((packages) => Object.keys(packages).length > 0, 'it lists no package');

export type TrackerData = z.output<typeof trackerSchema>;

export function parseTracker(data: unknown, label: string): TrackerData {
  return checkFeed(TRACKER, trackerSchema, data, label);
}

/** Debian's record of every CVE of its packages, fixed or not. It comes as one document. */
export async function securityTracker(session: Session, refresh: boolean): Promise<AdvisorySource> {
  const place = placeOf(TRACKER);
  if ('off' in place) return unconsulted(TRACKER.name, place.off);
  const read = async (file: string, label: string) =>
    parseTracker(await readFeedFile(session, TRACKER, file, label), label);
  const fetch = async (url: URL) => {
    requireOnline(session);
    const file = join(session.workspace.temporary(), 'tracker');
    const route = openRoute({ secure: true }, session.signal);
    await task(session.report, 'download', TRACKER.name, (progress) => download(route, url, file, progress));
    return read(file, publicAddress(url));
  };
  const cache = new FeedCache(session, TRACKER.name, refresh);
  const data = await ('path' in place
    ? read(place.path, place.path)
    : cache.get(place.url.href, () => fetch(place.url)));
  return { state: cache.state, check: async (subject) => data && askTracker(data, subject) };
}

export function askTracker(data: TrackerData, subject: Subject): Answer | undefined {
  const { debian } = subject.about;
  if (!debian) return undefined;
  const release = releaseOf(debian.suite);
  const entries = Object.entries(Object.hasOwn(data, debian.source) ? (data[debian.source] ?? {}) : {});
  const known = entries.filter(([, { releases }]) => Object.hasOwn(releases, release));
  if (known.length === 0) return { advisories: [], gap: `it has no record of ${debian.source} in ${release}` };
  const advisories = known.flatMap(([id, { description, releases }]): Advisory | [] => {
    const { status, fixed_version: fixed, urgency } = releases[release] as z.output<typeof standingSchema>;
    const fixedIn = status === 'resolved' ? fixed : undefined;
    if (fixedIn && (fixedIn === '0' || hasReached(subject, fixedIn))) return [];
    const unstable = releases.sid?.status === 'resolved' ? releases.sid.fixed_version : undefined;
    const later = unstable && unstable !== '0' ? unstable : undefined;
    return {
      id: oneLine(id),
      severity: severityOfUrgency(urgency),
      summary: description || undefined,
      fixedIn: fixedIn ? oneLine(`Debian's ${fixedIn}`) : later && oneLine(`Debian unstable's ${later}`),
    };
  });
  return { advisories };
}

/** An urgency may end in stars, which mark a guess. Most are `not yet assigned`. */
export function severityOfUrgency(urgency: string | null | undefined): Severity | undefined {
  const word = /^(unimportant|low|medium|high)\b/.exec(urgency ?? '')?.[1];
  return word === 'unimportant' ? 'negligible' : (word as Severity | undefined);
}
