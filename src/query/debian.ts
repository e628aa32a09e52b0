import { errorCode, TspkgError } from '../base/errors.ts';
import { compareText } from '../base/text/canonical.ts';
import { debianArch } from '../debian/floor.ts';
import { DEBIAN, debianName } from '../debian/names.ts';
import { declaredNeeds, isCompilerRuntime, isDevelopment } from '../debian/needs.ts';
import { type DebianPackage, parsePackages } from '../debian/package-index.ts';
import { loadSuite, readSuiteIndex } from '../debian/suite.ts';
import { findProject } from '../model/project-folder.ts';
import { hostTarget } from '../model/target/host.ts';
import { parseTarget, type Target } from '../model/target/target.ts';
import { readManifest, suiteOf } from '../project/manifest.ts';
import { rootNeed } from '../providers/debian/choose.ts';
import { type SessionOptions, withSession } from '../store/session.ts';

export interface Found {
  readonly name: string;
  readonly version: string;
  readonly summary: string;
}

/**
 * Debian's libraries that have all the words, those that have them in their name first. Where the index cannot be had,
 * there are none, unless a word asks for them with `debian:`.
 */
export async function searchDebian(
  options: SessionOptions,
  words: readonly string[],
  target?: Target,
): Promise<Found[]> {
  const asked = words.some((word) => debianName(word) !== undefined);
  const wanted = words.flatMap((word) => (debianName(word) ?? word.toLowerCase()).match(/\S+/g) ?? []);
  if (!asked && wanted.length === 0) return [];
  try {
    const { suite, arch } = placeOf(target);
    const { text } = await withSession(options, (session) => readSuiteIndex(session, suite, arch, 'search'));
    const rank = ({ name }: Found) =>
      wanted.filter((word) => !name.includes(word, DEBIAN.length)).length * 1000 + name.length;
    return parsePackages(text)
      .filter((each) =>
        wanted.every((word) => `${each.name} ${each.field('Description')}`.toLowerCase().includes(word)),
      )
      .filter((each) => isDevelopment(each) && !isCompilerRuntime(each.name))
      .map(found)
      .sort((a, b) => rank(a) - rank(b) || compareText(a.name, b.name));
  } catch (error) {
    if (asked || !(error instanceof TspkgError)) throw error;
    if (errorCode(error) === 'apt-failed') options.report?.({ type: 'warning', message: error.message });
    return [];
  }
}

/** What `debian:NAME[@RANGE]` is, as plain data. */
export async function debianInfo(options: SessionOptions, spec: string) {
  const [name = '', range = '*'] = (debianName(spec) ?? '').split(/@(.*)/s);
  const { suite, arch } = placeOf();
  const loaded = await withSession(options, (session) => loadSuite(session, suite, arch));
  const each = rootNeed(loaded, { name, range, shared: false }).candidates[0] as DebianPackage;
  const needs = declaredNeeds(loaded.index, each, isDevelopment).map(({ text }) => text);
  return { ...found(each), suite, arch, glibc: loaded.glibc, homepage: each.field('Homepage'), needs };
}

export function formatDebianInfo(info: Awaited<ReturnType<typeof debianInfo>>): string {
  const rows = {
    suite: `${info.suite} (${info.arch}, glibc ${info.glibc})`,
    homepage: info.homepage,
    needs: info.needs.join(', '),
  };
  const lines = Object.entries(rows).flatMap(([label, value]) => (value ? `  ${label.padEnd(12)}${value}` : []));
  return [`${info.name} ${info.version}: ${info.summary}`, ...lines].join('\n');
}

function found(each: DebianPackage): Found {
  return { name: DEBIAN + each.name, version: each.version, summary: each.field('Description') };
}

/** The index to look in: the named target's, else that of the project's first target that Debian has, else the host's. */
function placeOf(named?: Target): { suite: string; arch: string } {
  const root = findProject();
  const manifest = root === undefined ? undefined : readManifest(root);
  const candidates = [...(manifest?.targets ?? []), hostTarget()];
  const target = named ?? candidates.find(({ debian }) => debian) ?? parseTarget('x86_64-linux-gnu');
  return { suite: suiteOf(manifest ?? { data: {} }, target), arch: debianArch(target, "Debian's libraries") };
}
