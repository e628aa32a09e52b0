import { TspkgError } from '../base/errors.ts';
import type { Purpose } from '../fetch/apt-lists.ts';
import { type PatchArchive, patchArchiveSchema } from '../model/debian-patches.ts';
import type { Session } from '../store/session.ts';
import { releaseOf, SECURITY } from './names.ts';
import { DebianPackage } from './package-index.ts';
import { readSuiteIndex, snapshotTime } from './suite.ts';
import { compareDebianVersions } from './version.ts';

/** One revision of a source package, as a signed index lists it. */
export interface SourceRevision extends Pick<PatchArchive, 'source' | 'version' | 'suite'> {
  /** The hashes of upstream's tarballs. */
  readonly tarballs: readonly string[];
  /** A package of the old format, or one of Debian's own, has none. */
  readonly archive?: Pick<PatchArchive, 'file' | 'hash' | 'snapshot'>;
}

/** The revisions of a source package in a release and in its security suite, newest first. */
export async function sourceRevisions(
  session: Session,
  source: string,
  suite: string,
  purpose?: Purpose,
): Promise<SourceRevision[]> {
  const release = releaseOf(suite);
  const suites = ['sid', 'experimental'].includes(release) ? [release] : [release, release + SECURITY];
  const revisions: SourceRevision[] = [];
  for (const name of suites) {
    const { folder, text } = await session.once(`sources ${name} ${purpose}`, () =>
      readSuiteIndex(session, name, 'source', purpose),
    );
    for (const paragraph of paragraphsOf(text, source)) revisions.push(toRevision(paragraph, name, folder));
  }
  return revisions.sort((a, b) => compareDebianVersions(b.version, a.version));
}

/** An index has some 40,000, so only those of one name are cut out. */
function paragraphsOf(text: string, source: string): string[] {
  const [first, found] = [`Package: ${source}\n`, [] as string[]];
  for (let at = text.indexOf(first); at >= 0; at = text.indexOf(first, at + 1)) {
    const end = text.indexOf('\n\n', at);
    if (at === 0 || text[at - 1] === '\n') found.push(text.slice(at, end < 0 ? undefined : end));
  }
  return found;
}

function toRevision(paragraph: string, suite: string, lists: string): SourceRevision {
  const entry = new DebianPackage(paragraph);
  const files = [...paragraph.matchAll(/^ ([0-9a-f]{64}) \d+ (\S+)$/gm)].map(([, digits, name]) => ({
    file: `${entry.field('Directory')}/${name}`,
    hash: `sha256:${digits}`,
  }));
  const revision = { source: entry.name, version: entry.version, suite };
  const tarballs = files.filter(({ file }) => /\.orig\.tar\.\w+$/.test(file)).map(({ hash }) => hash);
  const found = files.find(({ file }) => /\.debian\.tar\.\w+$/.test(file));
  if (!found) return { ...revision, tarballs };
  const archive = { ...found, snapshot: snapshotTime(lists) };
  const { error } = patchArchiveSchema.safeParse({ ...revision, ...archive });
  if (!error) return { ...revision, tarballs, archive };
  throw new TspkgError('bad-index', `Debian's index of ${suite} has no usable entry for ${entry.name}`, {
    details: error.issues.map(({ message }) => message),
  });
}
