import { GENERATED } from '../debian/names.ts';
import type { BuildSpec } from '../model/recipe/build-schema.ts';
import type { RecipeData } from '../model/recipe/schema.ts';
import { argsOf } from './args.ts';
import { AIDS_FOLDER, type Aid, type Brief, type Candidate, type Lessons } from './brief.ts';
import { installedName, publicHeaders, sourceFiles, sourcesBuild } from './sources-style.ts';
import { type Survey, textOf, within } from './survey.ts';
import { type Switch, switchesOf } from './switches.ts';
import { homeOf, type System, systemsOf } from './systems.ts';
import { configScriptsOf, wantOf } from './wants.ts';
import { stemOf, stemsIn } from './words.ts';

const GENERATORS = { bison: /\.(y|yy|ypp)$/, flex: /\.(l|ll|lex|lpp)$/, gperf: /\.gperf$/ };

/** A recipe in the making. It holds rules about build systems, and none about any one library. */
export class Draft {
  readonly brief: Brief;
  /** Which candidates and aids the build was seen to need, or has to do without. */
  readonly uses = new Map<string, boolean>();
  lessons: Lessons = noLessons();
  private systems: System[];
  private known: Switch[] | undefined;
  private last?: { state: string; recipe: RecipeData };

  constructor(brief: Brief) {
    this.brief = brief;
    this.systems = brief.system
      ? [brief.system]
      : systemsOf(brief.survey, {
          style: brief.rules?.system,
          subdir: brief.rules?.subdir ?? homeOf(brief.survey, brief.name, brief.libraries?.[0]),
        });
  }

  get system(): System {
    return this.systems[0] as System;
  }

  /** The source as its build system sees it. */
  get project(): Survey {
    return within(this.brief.survey, this.system.subdir);
  }

  get switches(): Switch[] {
    this.known ??= switchesOf(this.system.style, this.project);
    return this.known;
  }

  /** Moves on to the source's next build system, if it has one. */
  nextSystem(): boolean {
    if (this.systems.length < 2) return false;
    [this.systems, this.known, this.lessons] = [this.systems.slice(1), undefined, noLessons()];
    return true;
  }

  /** The options that turn a library's use on and off. */
  switchesFor({ stems }: Candidate): Switch[] {
    const foreign = stems.filter((stem) => !this.ownStems().includes(stem));
    return this.switches.filter(
      (each) => each.arg(false) && !isAboutCopies(each) && stemsIn(each.name).some((stem) => foreign.includes(stem)),
    );
  }

  /** Builds without a library that cannot be had, and takes back the option that turned its use on. */
  drop(candidate: Candidate): void {
    this.uses.set(candidate.name, false);
    for (const { name } of this.switchesFor(candidate)) this.lessons.switches.delete(name);
  }

  dependencies(): Candidate[] {
    return this.brief.candidates.filter(
      (each) => this.uses.get(each.name) ?? (each.linked && this.switchesFor(each).length === 0 && this.isLikely(each)),
    );
  }

  aids(): Aid[] {
    return (this.brief.aids ?? []).filter(({ name }) => this.uses.get(name));
  }

  /** Rules ask for it again and again, and in a large source it takes a while. */
  recipe(): RecipeData {
    const { switches, ...learnt } = this.lessons;
    const state = JSON.stringify([this.systems.length, [...this.uses], [...switches], learnt]);
    if (this.last?.state !== state) this.last = { state, recipe: this.compose() };
    return this.last.recipe;
  }

  private compose(): RecipeData {
    const { head, survey, name, rules } = this.brief;
    const { style } = this.system;
    const { musl, build: learnt } = this.lessons;
    const sources = sourceFiles(survey.files);
    const cxx =
      this.brief.cxx ??
      (sources.length > 0 && sources.filter((path) => path.endsWith('.c')).length * 2 < sources.length);
    const own =
      style === 'sources'
        ? sourcesBuild(this.brief.libraries?.[0] ?? name.replace(/^lib(?=\w)/, ''), survey.files)
        : this.commands();
    const aids = this.aids();
    const build = [
      this.system,
      cxx ? { cxx } : {},
      style === 'prebuilt' ? {} : own,
      { cflags: [...(rules?.cflags ?? [])] },
      this.brief.build ?? {},
      aids.length > 0
        ? { 'debian-root': AIDS_FOLDER, 'host-programs': [...new Set(aids.flatMap((aid) => aid.interpreter ?? []))] }
        : {},
      { ...learnt, 'stand-ins': tidy(structuredClone(learnt['stand-ins'] ?? {})) },
    ];
    const onMusl = tidy({
      dependencies: anyVersionOf(musl.dependencies),
      build: tidy({
        cflags: [...musl.cflags],
        'stand-ins': musl.headers.length > 0 ? { headers: [...musl.headers] } : {},
      }),
    });
    return {
      ...withAids(head, aids),
      ...tidy({
        dependencies: anyVersionOf(this.dependencies().map((each) => each.name)),
        build: tidy(build.reduce<BuildSpec>(joined, {})),
        target: tidy({ '*-musl*': onMusl }) as RecipeData['target'],
      }),
    };
  }

  /** The headers to take from the source where the build installs none. */
  headers(): string[] {
    return [...(this.brief.headers ?? publicHeaders(this.project.files).map(installedName))];
  }

  private commands(): BuildSpec {
    const { project, system, brief } = this;
    const { style } = system;
    const text = textOf(project, /(^|\/)(configure\.(ac|in)|[Mm]akefile(\.am|\.in)?|meson\.build)$/);
    const isOutdated = brief.patched?.some((path) => /\.(ac|am|m4)$|(^|\/)configure\.in$/.test(path));
    const autoreconf = style === 'autotools' && (isOutdated || !project.files.includes('configure'));
    const isGenerated = (path: string) =>
      !brief.patched?.includes(path) &&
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
      'config-scripts': configScriptsOf(style, project, this.dependencies()),
      libraries: [...(brief.libraries ?? ['*'])],
      ...(brief.headers && (style === 'make' || brief.headers.length === 0) && { headers: this.headers() }),
      args: argsOf(this),
    };
  }

  /** A library from Debian's source may take long and then fail, so it waits until the build is seen to want it. */
  private isLikely(candidate: Candidate): boolean {
    const { style } = this.system;
    const want = wantOf(style, this.project, candidate);
    const canAsk = ['autotools', 'cmake', 'meson'].includes(style) && candidate.name.startsWith(GENERATED);
    const isChosen = this.brief.rules?.args.some((arg) =>
      candidate.stems.includes(stemOf(arg.replace(/^[^=]*=?/, ''))),
    );
    return want ? want === 'required' : !canAsk || isChosen === true;
  }

  ownStems(): string[] {
    const { name, libraries = [] } = this.brief;
    return [name.replace(new RegExp(`^${GENERATED}`), ''), ...libraries].flatMap(stemsIn);
  }
}

/** Such an option chooses between the system's library and a copy in the source. It does not turn the use off. */
function isAboutCopies({ name }: Switch): boolean {
  return /system|external|bundled|builtin|internal|included|vendor/i.test(name);
}

function withAids(head: RecipeData, aids: readonly Aid[]): RecipeData {
  const downloads = [...new Map(aids.flatMap((aid) => aid.downloads).map((each) => [each.hash, each])).values()];
  if (downloads.length === 0) return head;
  const versions = head.versions.map((version) => ({
    ...version,
    origins: version.origins.map((origin) => ({ ...origin, with: [...(origin.with ?? []), ...downloads] })),
  }));
  return { ...head, versions } as RecipeData;
}

function noLessons(): Lessons {
  return { switches: new Map(), build: {}, musl: { dependencies: [], cflags: [], headers: [] } };
}

function anyVersionOf(names: readonly string[]): Record<string, string> {
  return Object.fromEntries(names.toSorted().map((name) => [name, '*']));
}

/** Lists are appended, as between the fragments of a recipe. `libraries` is one value. */
function joined(old: BuildSpec, added: BuildSpec): BuildSpec {
  const entries = Object.entries(added).map(([key, value]) => {
    const before = old[key as keyof BuildSpec];
    const isAppended = Array.isArray(before) && Array.isArray(value) && key !== 'libraries';
    return [key, isAppended ? [...new Set([...before, ...value])] : value];
  });
  return { ...old, ...Object.fromEntries(entries) };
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
