import { TspkgError } from '../base/errors.ts';
import { describeDownload } from '../model/origin.ts';
import { findRecipe } from '../model/recipe/find.ts';
import type { Catalog, RecipeVersion } from '../model/recipe/recipe.ts';
import { requirementsIn } from '../model/recipe/requirements.ts';
import { byPreference, satisfies } from '../model/version.ts';

export type PackageInfo = ReturnType<typeof packageInfo>;

/** What `NAME[@RANGE]` is: its newest version in the range, as plain data. */
export function packageInfo(catalog: Catalog, spec: string) {
  const [name = '', range = '*'] = spec.split(/@(.*)/s);
  const all = findRecipe(catalog, name).versions.toSorted(byPreference);
  const versions = [...new Set(all.map(({ version }) => version))];
  const recipe = all.find(({ version }) => satisfies(version, range));
  if (!recipe) {
    const details = [`it has ${versions.join(', ')}`];
    throw new TspkgError('no-version', `no version of \`${all[0]?.name}\` is in the range ${range}`, { details });
  }
  const {
    kind,
    version,
    revision,
    summary,
    homepage,
    license,
    aliases = [],
    provides = {},
    targets = ['*'],
    unsupported = [],
  } = recipe;
  return {
    ...{
      name: recipe.name,
      kind,
      version,
      revision,
      versions,
      summary,
      homepage,
      license,
      aliases,
      provides,
      targets,
      unsupported,
    },
    dependencies: [
      ...needs(recipe.dependencies),
      ...Object.entries(recipe.target ?? {}).flatMap(([target, section]) => needs(section.dependencies, target)),
    ],
    features: Object.entries(recipe.features ?? {}).map(([name, feature]) => ({
      name,
      summary: feature.summary,
      default: feature.default ?? false,
      dependencies: needs(feature.dependencies),
    })),
    sources: recipe.source.origins.map((origin) => ({
      origin: origin.folder ?? describeDownload(origin),
      hash: origin.hash,
    })),
    debian: recipe.debian && { source: recipe.debian.source, version: recipe.debian.recorded?.version },
    folder: recipe.folder,
  };
}

export function formatInfo(info: PackageInfo): string {
  const list = (items: readonly string[] = []) => (items.length > 0 ? [items.join(', ')] : []);
  const ranges = (items: PackageInfo['dependencies']) =>
    items.map(({ name, range, target }) => `${name} ${range}${target ? ` (for ${target})` : ''}`);
  const features = info.features.map(({ name, summary, dependencies, default: on }) => {
    const notes = [summary, ...list(ranges(dependencies)).map((text) => `needs ${text}`)].filter(Boolean);
    return `${name}${on ? ' (default)' : ''}${notes.length > 0 ? `: ${notes.join('; ')}` : ''}`;
  });
  const targets = info.targets.join() === '*' ? 'all' : info.targets.join(', ');
  const rows: Record<string, readonly string[]> = {
    versions: list(info.versions),
    licence: [info.license],
    homepage: info.homepage ? [info.homepage] : [],
    targets: [[targets, ...list(info.unsupported)].join(' but ')],
    needs: list(ranges(info.dependencies)),
    features,
    'pkg-config': list(info.provides['pkg-config']),
    cmake: list(info.provides.cmake),
    headers: list(info.provides.headers),
    libs: list(info.provides.libs?.map((library) => `-l${library}`)),
    commands: list(info.provides.commands),
    aliases: list(info.aliases),
    sources: info.sources.map(({ origin }) => origin),
    patches: info.debian ? [`Debian's ${info.debian.source} ${info.debian.version ?? ''}`.trim()] : [],
    recipe: [info.folder],
  };
  const lines = Object.entries(rows).flatMap(([label, values]) =>
    values.map((value, index) => `  ${(index === 0 ? label : '').padEnd(12)}${value}`),
  );
  return [`${info.name} ${info.version}: ${info.summary}`, ...lines].join('\n');
}

function needs(table: RecipeVersion['dependencies'], target?: string) {
  return requirementsIn(table).map(({ name, range, features }) => ({ name, range, features, target }));
}
