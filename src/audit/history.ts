import { lstatSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { errorCode, TspkgError } from '../base/errors.ts';
import { pathsUnder } from '../base/files.ts';
import { type ChangelogEntry, parseChangelog } from '../debian/changelog.ts';
import { cvesIn } from '../debian/fixes.ts';
import { parsePackages } from '../debian/package-index.ts';
import { readPatchArchive } from '../debian/patch-archive.ts';
import { type SourceRevision, sourceRevisions } from '../debian/source-index.ts';
import { readSuiteIndex } from '../debian/suite.ts';
import { unpackSource } from '../fetch/source.ts';
import type { Session } from '../store/session.ts';

/** Any would do: a changelog is the same for all. */
const ARCH = 'amd64';
const MOST_BINARIES = 3;

/** What Debian has fixed in a source package, up to the newest revision of a release. */
export interface History {
  /** Absent where the release has no such package. */
  readonly newest?: string;
  /** The newest revision that the mirror serves, with the CVEs that its patches and each upload name. */
  readonly read?: {
    readonly version: string;
    readonly patched: readonly string[];
    /** Newest first. */
    readonly uploads: readonly { readonly version: string; readonly cves: readonly string[] }[];
  };
}

/** A mirror may lack any file that its index lists, so each revision's patch archive is tried, and then its binaries. */
export async function fetchHistory(session: Session, source: string, suite: string): Promise<History> {
  const revisions = await sourceRevisions(session, source, suite, 'update');
  const newest = revisions[0]?.version;
  for (const revision of revisions) {
    const { archive, version } = revision;
    const contents = archive && (await unlessMissing(readPatchArchive(session, { ...revision, ...archive })));
    const changelog = contents?.changelog ?? (await binaryChangelog(session, revision));
    if (!changelog) continue;
    const patched = [...new Set(contents?.patches.flatMap(({ fixes }) => fixes))];
    const uploads = changelog.map((entry) => ({ version: entry.version, cves: idsIn(entry.text) }));
    return { newest, read: { version, patched, uploads } };
  }
  return { newest };
}

/** A flaw that has no CVE yet may go by GitHub's id. */
export function idsIn(entry: string): string[] {
  const others = entry.split(/^\s+\* /m).filter((item) => cvesIn(item).length === 0);
  return [...cvesIn(entry), ...new Set(others.join('\n').match(/\bGHSA(-[0-9a-z]{4}){3}\b/g))];
}

/** A binary package carries the last years of its source's changelog, unless it links to another's. */
async function binaryChangelog(session: Session, revision: SourceRevision): Promise<ChangelogEntry[] | undefined> {
  const { source, version, suite } = revision;
  const all = await session.once(`binaries ${suite}`, async () =>
    parsePackages((await readSuiteIndex(session, suite, ARCH, 'update')).text),
  );
  const built = all.filter((each) => each.source === source && each.sourceVersion === version);
  for (const each of built.sort((a, b) => Number(a.field('Size')) - Number(b.field('Size'))).slice(0, MOST_BINARIES)) {
    const folder = session.workspace.temporary();
    const origins = [{ deb: each.name, suite, arch: ARCH, hash: `sha256:${each.field('SHA256')}` }];
    const filter = (path: string) => /^usr\/share\/doc\/[^/]+\/changelog\.Debian\.gz$/.test(path);
    const title = `Debian's changelog of ${source} ${version}`;
    const paths = await unlessMissing(
      unpackSource(session, { title, origins }, folder, { filter }).then(() => pathsUnder(folder)),
    );
    const file = paths?.find((path) => lstatSync(join(folder, path)).isFile());
    const changelog = file && parseChangelog(gunzipSync(readFileSync(join(folder, file))).toString());
    if (changelog && changelog[0]?.version === version) return changelog;
  }
  return undefined;
}

/** Only a mirror's word that it has no such file counts. One that cannot be reached has failed. */
async function unlessMissing<T>(work: Promise<T>): Promise<T | undefined> {
  try {
    return await work;
  } catch (error) {
    const missing = error instanceof TspkgError && error.details.some((line) => /^apt .* 404 /.test(line));
    if (missing && errorCode(error) === 'no-origin') return undefined;
    throw error;
  }
}
