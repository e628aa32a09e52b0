import * as z from 'zod';
import { releaseOf } from '../debian/names.ts';
import { compareDebianVersions } from '../debian/version.ts';
import { cvssScore, severityOfScore } from './cvss.ts';
import { compareToUpstream, hasReached } from './debian-versions.ts';
import { type Advisory, oneLine, SEVERITIES, type Subject } from './source.ts';
import { severityOfUrgency } from './tracker.ts';

/** OSV names Debian's releases by number. */
const RELEASES = new Map(Object.entries({ buster: 10, bullseye: 11, bookworm: 12, trixie: 13, forky: 14, duke: 15 }));

const list = <T extends z.ZodType>(item: T) =>
  z
    .array(item)
    .nullish()
    .transform((items) => items ?? []);
const text = z.string().optional();
const prose = z.string().transform(oneLine).nullish();
const scores = list(z.object({ score: z.string() }));
/** Each database has its own keys here, of any type. */
const extras = z.object({ severity: text.catch(undefined), urgency: text.catch(undefined) }).nullish();

const eventSchema = z.object({ introduced: text, fixed: text, last_affected: text });

const affectedSchema = z.object({
  package: z.object({ ecosystem: text, name: text }).nullish(),
  ranges: list(z.object({ type: z.string(), repo: text, events: z.array(eventSchema) })),
  versions: list(z.string()),
  severity: scores,
  ecosystem_specific: extras,
});

export const osvRecordSchema = z.object({
  id: z.string().min(1),
  aliases: list(z.string()),
  upstream: list(z.string()),
  withdrawn: z.string().nullish(),
  summary: prose,
  details: prose,
  severity: scores,
  affected: list(affectedSchema),
  database_specific: extras,
});

export type OsvRecord = z.output<typeof osvRecordSchema>;
type Affected = z.output<typeof affectedSchema>;
type OsvEvent = z.output<typeof eventSchema>;

/** As OSV's API takes it. Debian's versions are compared here, since the API cannot place one that has no revision. */
export interface OsvQuery {
  readonly package: { readonly ecosystem: string; readonly name: string };
  readonly version?: string;
}

export function queriesFor({ about: { debian, git } }: Subject): OsvQuery[] {
  const release = debian && RELEASES.get(releaseOf(debian.suite));
  return [
    ...(debian && release ? [{ package: { ecosystem: `Debian:${release}`, name: debian.source } }] : []),
    ...(git ? [{ package: { ecosystem: 'GIT', name: git.repository }, version: git.tag }] : []),
  ];
}

/** The entries of a record that are about the package of a query. */
export function entriesFor({ affected }: OsvRecord, { package: { ecosystem, name } }: OsvQuery): Affected[] {
  const plain = (url = '') => url.toLowerCase().replace(/^\w+:\/\/|(\.git)?\/*$/g, '');
  return affected.filter((entry) =>
    ecosystem === 'GIT'
      ? entry.ranges.some(({ repo }) => plain(repo) === plain(name))
      : entry.package?.ecosystem === ecosystem && entry.package.name === name,
  );
}

/** What a record holds against a package: one advisory for each of its CVEs. `matched` says that the API chose it by tag. */
export function advisoriesIn(record: OsvRecord, query: OsvQuery, subject: Subject, matched: boolean): Advisory[] {
  if (record.withdrawn) return [];
  const entries = entriesFor(record, query);
  const hits = entries.flatMap((entry) => (query.version ? byTag(entry, query.version) : byRange(entry, subject)));
  if (hits.length === 0 && !matched) return [];
  const points = [record, ...entries].flatMap(({ severity }) =>
    severity.flatMap((each) => cvssScore(each.score) ?? []),
  );
  const score = points.length > 0 ? Math.max(...points) : undefined;
  const stated = [record.database_specific, ...entries.map((entry) => entry.ecosystem_specific)].flatMap((each) => {
    const word = each?.severity?.toLowerCase().replace('moderate', 'medium');
    return SEVERITIES.find((known) => known === word) ?? severityOfUrgency(each?.urgency) ?? [];
  });
  const cves = [record.id, ...record.aliases, ...record.upstream].flatMap(
    (id) => /^(?:DEBIAN-)?(CVE-\d{4}-\d+)$/.exec(id)?.[1] ?? [],
  );
  const fixedIn = hits.find((hit) => hit.fixedIn)?.fixedIn;
  return [...new Set(cves.length > 0 ? cves : [oneLine(record.id)])].map((id) => ({
    id,
    severity: score === undefined ? stated[0] : severityOfScore(score),
    score,
    summary: record.summary || record.details || undefined,
    fixedIn: fixedIn && oneLine(fixedIn),
  }));
}

type Hit = Pick<Advisory, 'fixedIn'>;

/** A range of commits cannot be judged without the repository, so OSV also lists the tags within it. */
function byTag({ versions, ranges }: Affected, tag: string): Hit[] {
  const commit = ranges
    .flatMap(({ type, events }) => (type === 'GIT' ? events : []))
    .findLast(({ fixed }) => fixed)?.fixed;
  return versions.includes(tag) ? [{ fixedIn: commit && `commit ${commit.slice(0, 12)}` }] : [];
}

function byRange({ ranges, versions }: Affected, subject: Subject): Hit[] {
  const own = subject.about.debian?.version;
  const isPast = (last: string) => (own ? compareDebianVersions(own, last) : compareToUpstream(subject, last)) > 0;
  const versionOf = (event: OsvEvent) => event.introduced ?? event.fixed ?? event.last_affected ?? '';
  const hits = ranges.flatMap(({ type, events }): Hit[] => {
    if (type === 'GIT') return [];
    const sorted = events.filter(versionOf).sort((a, b) => compareDebianVersions(versionOf(a), versionOf(b)));
    const passed = (event: OsvEvent) =>
      event.introduced === '0' ||
      (event.last_affected ? isPast(event.last_affected) : hasReached(subject, versionOf(event)));
    const at = sorted.findLastIndex(passed);
    const fixed = sorted.slice(at + 1).find((event) => event.fixed)?.fixed;
    return sorted[at]?.introduced ? [{ fixedIn: fixed && `Debian's ${fixed}` }] : [];
  });
  return hits.length === 0 && own && versions.includes(own) ? [{}] : hits;
}
