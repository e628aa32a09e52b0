import { errorCode } from '../../base/errors.ts';
import { walk } from '../../base/walk.ts';
import type { DebianPackage } from '../../debian/package-index.ts';
import { pinDeb } from '../../debian/pins.ts';
import type { Suite } from '../../debian/suite.ts';
import { fetchSource } from '../../fetch/source.ts';
import { AIDS_FOLDER, type Aid } from '../../generate/brief.ts';
import type { Draft } from '../../generate/draft.ts';
import { stemsIn } from '../../generate/words.ts';
import type { Session } from '../../store/session.ts';

/** Debian's own packaging, what tspkg brings itself, and what only manuals and tests need. */
const OF_NO_USE = new RegExp(
  `^(${[
    'debhelper.*|dh-.*|dpkg.*|libdpkg-perl|cdbs|quilt|d-shlibs|debconf.*|po-debconf|ucf|sensible-utils|lsb-.*|.*-pkg-tools',
    'auto(conf|make|point|tools).*|libtool|intltool|gettext.*|meson|cmake(-data)?|perl.*|python3(-(all|minimal|dev|setuptools|pytest).*)?',
    'docbook.*|doxygen.*|gtk-doc.*|gi-docgen|tex.*|.*sphinx.*|asciidoc.*|xmlto|dblatex|sgml-.*|xml-core|fonts-.*|libjs-.*|.*-docs?',
    'locales.*|tzdata|netbase|ca-certificates|default-j.*|.*-java|ruby.*|.*-dev|.*-if-available|architecture-.*',
  ].join('|')})$`,
);

const LARGEST_KIB = 120_000;

/** What Debian installs for a source's build that runs or is read alike on every machine. */
export function aidsOf(suite: Suite, entry: DebianPackage): Aid[] {
  // Many of Python's modules have a compiled part, and work without it.
  const isPortable = (each: DebianPackage) =>
    (each.field('Architecture') === 'all' || each.name.startsWith('python3-')) && !OF_NO_USE.test(each.name);
  const named = (relations: DebianPackage['depends']) =>
    relations.flatMap(([first]) => (first && suite.index.candidates(first)[0]) || []).filter(isPortable);
  const listed = named(['', '-Arch', '-Indep'].flatMap((kind) => entry.relations(`Build-Depends${kind}`)));
  return [...new Set(listed)].flatMap((each) => {
    const all = walk([each], (other) => named(other.depends)).order;
    if (all.reduce((sum, other) => sum + Number(other.field('Installed-Size')), 0) > LARGEST_KIB) return [];
    const downloads = all.map((other) => {
      const { file: pool, hash, snapshot } = pinDeb(suite, other);
      return { deb: other.name, suite: suite.name, arch: suite.arch, hash, pool, snapshot, into: AIDS_FOLDER };
    });
    const interpreter = all.flatMap(({ depends }) => depends.flat()).find(({ name }) => /^(python3|perl)$/.test(name));
    const stems = stemsIn(each.name.replace(/^python3-|-perl$/, ''));
    return { name: each.name, stems, downloads, interpreter: interpreter?.name };
  });
}

/** Takes from a draft those that the mirror lacks, so that a guess does not cost the whole source. */
export async function dropUnservedAids(session: Session, draft: Draft): Promise<void> {
  for (const { name, downloads } of draft.aids()) {
    try {
      for (const each of downloads) await fetchSource(session, { title: name, origins: [each] });
    } catch (error) {
      if (errorCode(error) !== 'no-origin') throw error;
      draft.uses.set(name, false);
    }
  }
}
