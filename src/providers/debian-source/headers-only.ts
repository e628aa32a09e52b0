import { DEBIAN, GENERATED } from '../../debian/names.ts';
import type { DebianPackage } from '../../debian/package-index.ts';
import { pinDeb } from '../../debian/pins.ts';
import type { Suite } from '../../debian/suite.ts';
import { splitVersion } from '../../debian/version.ts';
import type { Brief } from '../../generate/brief.ts';
import type { RecipeData } from '../../model/recipe/schema.ts';

/** Whether Debian says that these packages are the same for every machine. They then hold only headers and data. */
export function isHeadersOnly(packages: readonly DebianPackage[]): boolean {
  return packages.every((each) => each.field('Architecture') === 'all');
}

/** Such packages need no build: Debian's own serve every target, and have its patches. */
export function headersBrief(
  suite: Suite,
  packages: readonly DebianPackage[],
  first: DebianPackage,
): Omit<Brief, 'candidates'> {
  // A generator in Python often belongs to such data.
  const generators = suite.index
    .siblings(first)
    .filter((each) => each.name.startsWith('python3-') && isHeadersOnly([each]));
  const [main, ...others] = [...packages, ...generators].map((each) => {
    const { file: pool, hash, snapshot } = pinDeb(suite, each);
    return { deb: each.name, suite: suite.name, arch: suite.arch, hash, pool, snapshot, strip: 0 };
  });
  const origin = { ...main, ...(others.length > 0 && { with: others }) };
  return {
    name: GENERATED + first.source,
    head: {
      ...headOf(packages),
      advisories: { debian: first.source, suite: suite.name },
      versions: [{ version: recipeVersion(first.sourceVersion), origins: [origin] }],
    },
    survey: { files: [], read: () => '' },
    system: { style: 'prebuilt', subdir: 'usr' },
    build: {
      libraries: [],
      licenses: ['usr/share/doc/*/copyright'],
      'pkg-config': Object.fromEntries(packages.map((each) => [each.name, {}])),
    },
  };
}

export function headOf(packages: readonly DebianPackage[]): Omit<RecipeData, 'versions'> {
  return {
    summary: packages[0]?.field('Description') ?? '',
    homepage: packages[0]?.field('Homepage') || undefined,
    license: 'NOASSERTION',
    aliases: packages.flatMap((each) => [DEBIAN + each.name, each.name]),
  };
}

export function recipeVersion(version: string): string {
  return splitVersion(version)
    .upstream.replace(/^.*really\W?(?=\d)/, '')
    .replaceAll(':', '.');
}
