import { withoutVersion } from '../build/libraries/names.ts';
import type { BuildSpec } from '../model/recipe/build-schema.ts';
import type { RecipeData } from '../model/recipe/schema.ts';
import { argsOf, type Configurable } from './args.ts';
import { mergeBuilds } from './change.ts';
import { configScriptsOf } from './config-scripts.ts';
import { binariesAmong, sourceFiles, sourcesBuild } from './layout.ts';
import { libtoolFor } from './libtool.ts';
import { isForTls, isTlsLibrary } from './protections.ts';
import { type BuildPackage, type Candidate, DEBIAN_ROOT, stemsIn } from './source-info.ts';
import { textOf } from './source-tree.ts';

/** The part of a draft that goes into its recipe. */
interface Composable extends Configurable {
  dependencies(): readonly Candidate[];
  buildPackages(): BuildPackage[];
  headers(): string[];
}

const GENERATORS = { bison: /\.(y|yy|ypp)$/, flex: /\.(l|ll|lex|lpp)$/, gperf: /\.gperf$/ };

/** The recipe that a draft stands for. */
export function composeRecipe(draft: Composable): RecipeData {
  const { head, tree, name, rules } = draft.source;
  const { style } = draft.system;
  const { musl = {}, build: adjusted = {} } = draft.adjustments;
  const sources = sourceFiles(tree.files);
  const cxx =
    draft.source.cxx ??
    (sources.length > 0 && sources.filter((path) => path.endsWith('.c')).length * 2 < sources.length);
  const own =
    style === 'sources'
      ? sourcesBuild(draft.source.libraries?.[0] ?? name.replace(/^lib(?=\w)/, ''), tree.files)
      : commandsOf(draft);
  const packages = draft.buildPackages();
  const build = [
    draft.system,
    cxx ? { cxx } : {},
    style === 'prebuilt' ? {} : own,
    { cflags: [...(rules?.cflags ?? [])] },
    style === 'sources' && own.library && binariesAmong(tree.files).length > 0 ? { libraries: [own.library, '*'] } : {},
    style === 'make' ? libtoolFor(draft.project) : {},
    draft.source.build ?? {},
    style === 'prebuilt' ? {} : { 'pkg-config': modulesOf(draft) },
    packages.length > 0
      ? {
          'debian-root': DEBIAN_ROOT,
          'host-programs': [...new Set(packages.flatMap((each) => each.interpreter ?? []))],
        }
      : {},
    adjusted,
  ];
  const onMusl = tidy({
    dependencies: requirementsFor((musl.dependencies ?? []).map((name) => ({ name }))),
    build: tidy({
      cflags: [...(musl.cflags ?? [])],
      'stand-ins': musl.headers?.length ? { headers: [...musl.headers] } : {},
    }),
  });
  return {
    ...withBuildPackages(head, packages),
    ...tidy({
      dependencies: requirementsFor(draft.dependencies()),
      build: tidy(build.reduce<BuildSpec>(mergeBuilds, {})),
      target: tidy({ '*-musl*': onMusl }) as RecipeData['target'],
    }),
  };
}

function commandsOf(draft: Composable): BuildSpec {
  const { project, system, source } = draft;
  const { style } = system;
  const text = textOf(project, /(^|\/)(configure\.(ac|in)|[Mm]akefile(\.am|\.in)?|meson\.build)$/);
  const isOutdated = source.patched?.some((path) => /\.(ac|am|m4)$|(^|\/)configure\.in$/.test(path));
  const autoreconf = style === 'autotools' && (isOutdated || !project.files.includes('configure'));
  const isGenerated = (path: string) =>
    !source.patched?.includes(path) &&
    project.files.some((other) => /\.c(c|pp)?$/.test(other) && other.startsWith(path.replace(/\w+$/, '')));
  const grammars = Object.entries(GENERATORS).filter(([, pattern]) =>
    project.files.some((path) => pattern.test(path) && sourceFiles([`${path}.c`]).length > 0 && !isGenerated(path)),
  );
  const macros = autoreconf ? textOf(project, /^configure\.(ac|in)$/) : '';
  const isShipped = (macro: string) =>
    project.files.some((path) => path.toLowerCase().endsWith(`${macro.toLowerCase()}.m4`));
  return {
    ...(autoreconf && { autoreconf }),
    tools: [
      ...grammars.map(([tool]) => tool),
      ...(macros.match(/\bAX_\w+/g)?.some((macro) => !isShipped(macro)) ? ['autoconf-archive'] : []),
      ...(macros.includes('XORG_MACROS_VERSION') ? ['xorg-macros'] : []),
    ],
    ...(/\b(CC_FOR_BUILD|BUILD_CC)\b|native\s*:\s*true/.test(text) && { 'host-cc': true }),
    'config-scripts': configScriptsOf(style, project, draft.dependencies()),
    libraries: librariesOf(draft),
    ...(source.headers && (style === 'make' || source.headers.length === 0) && { headers: draft.headers() }),
    args: argsOf(draft, draft.dependencies()),
  };
}

/** Debian may build a library once for each TLS library, and once with none. The main one is that for ours. */
function librariesOf(draft: Composable): string[] {
  const { libraries = ['*'] } = draft.source;
  const stems = draft.dependencies().flatMap((each) => (isTlsLibrary(each) ? each.stems : []));
  const ours = libraries.find((name) => isForTls(name) && stemsIn(name).some((stem) => stems.includes(stem)));
  return [...new Set([...(ours && isForTls(libraries[0] ?? '') ? [ours] : []), ...libraries])];
}

/** Debian often writes a library's module itself, or renames it. Its names become aliases, and its folders of headers count. */
function modulesOf(draft: Composable): NonNullable<BuildSpec['pkg-config']> {
  const { name, modules = [], headers = [], libraries = [] } = draft.source;
  const [main = ''] = librariesOf(draft);
  const isMain = (library = '') =>
    library === main || (!libraries.includes(library) && withoutVersion(library) === withoutVersion(main));
  const own = modules.filter((each) => each.name !== name && isMain(each.libraries[0]));
  // Only this style is sure to put the headers where Debian has them.
  const isAsInDebian = (folder: string) =>
    draft.system.style === 'make' && headers.some((path) => path.startsWith(`${folder}/`));
  const folders = [...new Set(own.flatMap((each) => each.folders).filter(isAsInDebian))];
  const cflags = folders.map((folder) => `-I\${pcfiledir}/../../include/${folder}`);
  return {
    ...Object.fromEntries(own.map((each) => [each.name, { requires: [name] }])),
    ...(cflags.length > 0 && { [name]: { cflags } }),
  };
}

function withBuildPackages(head: RecipeData, packages: readonly BuildPackage[]): RecipeData {
  const downloads = [...new Map(packages.flatMap((each) => each.downloads).map((each) => [each.hash, each])).values()];
  if (downloads.length === 0) return head;
  const versions = head.versions.map((version) => ({
    ...version,
    origins: version.origins.map((origin) => ({ ...origin, with: [...(origin.with ?? []), ...downloads] })),
  }));
  return { ...head, versions } as RecipeData;
}

function requirementsFor(libraries: readonly Pick<Candidate, 'name' | 'range'>[]): Record<string, string> {
  return Object.fromEntries(libraries.map(({ name, range = '*' }) => [name, range]).sort());
}

/** Without empty lists and tables, where they mean nothing. */
function tidy<T extends object>(table: T): Partial<T> {
  const isEmpty = (value: unknown) =>
    value === undefined || (typeof value === 'object' && Object.keys(value ?? {}).length === 0);
  return Object.fromEntries(
    Object.entries(table).filter(
      ([key, value]) => ['libraries', 'licenses', 'headers'].includes(key) || !isEmpty(value),
    ),
  ) as Partial<T>;
}
