import { mkdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { basename, join, relative, sep } from 'node:path';
import { TspkgError } from '../../base/errors.ts';
import { type Progress, task } from '../../base/events.ts';
import { isInside, realPlace, removeAll } from '../../base/files.ts';
import { walk } from '../../base/walk.ts';
import { filesUnder } from '../../build/find-files.ts';
import type { Folders, OwnBuild } from '../../build/job.ts';
import { isCompiled } from '../../build/source/own-source.ts';
import { expandSpec } from '../../build/spec.ts';
import { projectStyleOf } from '../../build/styles/index.ts';
import type { ProjectStyle } from '../../build/styles/style.ts';
import { copiesOf } from '../../env/data/built.ts';
import { onWindows } from '../../env/environment.ts';
import { linkEnvironment } from '../../env/link.ts';
import { isBuildFile } from '../../generate/source-tree.ts';
import { HEADER_FILE, SOURCE_FILE } from '../../model/code-files.ts';
import { profileFolder } from '../../model/profile.ts';
import { LINKS } from '../../model/project-folder.ts';
import { DEVICE_PREFIX } from '../../model/run-time-data.ts';
import type { Session } from '../../store/session.ts';
import { areCurrent, stampOf } from '../install/ready.ts';
import { writeCommands } from './compile-commands.ts';
import { linkedFiles, madeFiles, removeLinked, removeUntracked } from './made-files.ts';
import type { PackageOutput, PackagePlan, PackageResult, TargetPlan } from './model.ts';
import { copyAgain, takeOutput } from './output.ts';
import { ownBuild, type Testing } from './own-build.ts';
import {
  digest,
  isUpToDate,
  joinOffers,
  type Offer,
  offerOf,
  outputStamps,
  readState,
  type State,
  saveState,
  settingsOf,
} from './package-state.ts';
import { debugName } from './shipping.ts';
import {
  copySources,
  linkNeighbours,
  type SourceChanges,
  type Sources,
  sharedRules,
  sourceChanges,
  stampsOf,
  wasRebuilt,
} from './sources.ts';
import { type Entered, flagsFor, layOutNeeded, modulesOf, type OwnFlags, writeCompilers } from './surroundings.ts';
import { PACKAGES } from './target-folder.ts';

/** What the packages of one target and profile share. */
export interface Variant extends TargetPlan {
  readonly session: Session;
  /** The project's folder. */
  readonly root: string;
  /** `build/<target>/<profile>`. */
  readonly folder: string;
  /** Those that have begun. */
  readonly builds: ReadonlyMap<string, PackageBuild>;
  readonly verbose: boolean;
  entered(environment: string): Entered;
}

/** One package's build for one target. It runs the build system only if that could find something to do. */
export class PackageBuild {
  readonly plan: PackagePlan;
  output: PackageOutput;
  hasNewCommands = false;
  private readonly variant: Variant;
  private readonly style: ProjectStyle | undefined;
  private readonly folders: Folders;
  private readonly recipe: OwnBuild['recipe'];
  private state: State | undefined;
  /** What it gives those that need it, together with the packages that it links. */
  offer: Offer | undefined;

  constructor(variant: Variant, plan: PackagePlan) {
    this.variant = variant;
    this.plan = plan;
    this.recipe = { name: plan.name, version: plan.version, folder: plan.folder, describesItself: true };
    this.style = projectStyleOf(plan.spec);
    const work = join(variant.folder, PACKAGES, plan.name);
    const below = isInside(variant.root, plan.folder) ? relative(variant.root, plan.folder) : basename(plan.folder);
    const source = this.style?.buildsInSource ? join(work, 'src', below) : plan.folder;
    const [build, destdir, deps] = [join(work, 'build'), join(work, 'dest'), join(work, 'deps')];
    const [project, trees] = [join(source, plan.spec.subdir ?? ''), variant.session.store.path('trees')];
    const title = `${plan.name} ${plan.version}`;
    this.folders = { work, source, project, build, destdir, prefix: DEVICE_PREFIX, deps, trees, title };
    this.output = { root: join(work, 'root'), files: {} };
  }

  /** Brings `output` up to date. The packages that it needs must be. */
  async update(): Promise<PackageResult['status']> {
    const { plan, variant, folders } = this;
    if (plan.tree) return this.fromStore(realpathSync(plan.tree));
    const offered = joinOffers(this.needed(plan.needs).map(({ offer }) => offer as Offer));
    const { variables } = variant.entered(plan.environment);
    const spec = this.spec();
    // These two list the package's files, for a build in the store.
    const chosen = { ...spec, headers: undefined, libraries: undefined };
    const facts = [
      chosen,
      plan.isMember,
      plan.isNeeded,
      plan.environment,
      plan.links,
      folders.source,
      plan.folder,
      folders.work,
    ];
    const settings = settingsOf(facts, variables, offered);
    const old = readState(this.stateFile(), settings);
    const changes = sourceChanges(plan.folder, old?.sources);
    const isCurrent = old?.done && isUpToDate(old, old.done, changes, offered, this.style);
    if (isCurrent) {
      this.state = { ...old, sources: changes.sources };
      if (changes.sources.listing !== old.sources.listing) saveState(this.stateFile(), this.state);
    } else {
      const title = `${folders.title} for ${variant.target.name}`;
      await task(variant.session.report, 'build', title, (progress) =>
        this.rebuild(old && !this.mustStartOver(changes) ? old : undefined, { settings, offered }, changes, progress),
      );
    }
    this.output = this.state?.done?.output as PackageOutput;
    const linked = this.needed(plan.needs.filter((name) => plan.links.includes(name)));
    this.offer = joinOffers([offerOf(this.output), ...linked.map(({ offer }) => offer as Offer)]);
    return isCurrent ? 'up to date' : 'built';
  }

  /** Runs the build system's tests. Throws where one fails. */
  async test(): Promise<PackageResult['tests']> {
    const { style, variant, folders } = this;
    if (!style || !this.state) return 'none';
    const { canRun, emulating, showingData } = await import('../../env/exec/emulating.ts');
    if (!canRun(variant.target)) return 'not run';
    const title = `${folders.title} for ${variant.target.name}`;
    const { order } = walk<PackageBuild>([this], ({ plan }) => this.needed(plan.needs));
    const installed = order.map(({ output: { root, files, emptyFolders = [] } }) => ({
      root,
      files: Object.keys(files),
      folders: emptyFolders,
    }));
    const testing = { emulating, showingData, data: copiesOf(installed) };
    const hasTests = await task(variant.session.report, 'test', title, (progress) =>
      style.test(this.buildFor(this.state?.flags as OwnFlags, 'testing', progress, testing)),
    );
    return hasTests ? 'passed' : 'none';
  }

  private fromStore(tree: string): PackageResult['status'] {
    const paths = [...filesUnder(tree).keys()];
    this.output = { root: tree, files: Object.fromEntries(paths.map((path) => [path, { hash: `${tree}/${path}` }])) };
    return 'built';
  }

  /** make does not notice that a rule or a flag has changed, or that an archive holds the code of a file that is gone. */
  private mustStartOver({ changed, removed }: SourceChanges): boolean {
    const affectsAll = (path: string) => isBuildFile(path) || isCompiled(join(this.plan.folder, path));
    return this.style?.buildsInSource === true && (removed.length > 0 || changed.some(affectsAll));
  }

  private async rebuild(
    old: State | undefined,
    { settings, offered }: Pick<State, 'settings' | 'offered'>,
    changes: SourceChanges,
    progress: Progress,
  ): Promise<void> {
    const { style, plan, folders, variant } = this;
    const began = Date.now();
    const flags = old ? this.refresh(old, offered, changes) : this.startOver(changes.sources);
    const paths = Object.keys(changes.sources.files);
    const shared = old?.shared ?? stampsOf(style?.buildsInSource ? sharedRules(plan.folder, paths) : []);
    const state = { settings, offered, flags, shared, sources: changes.sources };
    writeFileSync(this.logFile(), '');
    const build = this.buildFor(flags, 'building', progress);
    if (!old) for (const command of build.spec.prepare ?? []) await build.run(['env', ...command], { parallel: true });
    // A pattern in a CMakeLists.txt finds a new file only then.
    const hasOtherFiles = [...changes.added, ...changes.removed].some((path) => SOURCE_FILE.test(path));
    if (!old || (hasOtherFiles && !style?.buildsInSource)) await style?.configure?.(build);
    // Without `done`, so that a build which fails or is stopped does not pass for a finished one.
    saveState(this.stateFile(), state);
    const rulesNow = () => (style?.rulesFile ? stampOf(join(folders.build, style.rulesFile)) : '');
    try {
      await style?.build(build);
    } finally {
      // An editor needs them most while the code does not compile.
      if (style && (style.buildsInSource || old?.done?.rules !== rulesNow()))
        this.hasNewCommands = writeCommands(build, plan.folder);
    }

    const [rules, made] = [rulesNow(), this.made(changes.sources)];
    const names = digest([...made.keys()].sort());
    const whole = old?.done && areCurrent(outputStamps(old.done)) ? old.done : undefined;
    const same = whole?.rules === rules ? whole : undefined;
    const settles = same?.settles ?? (await style?.settles(build)) ?? true;
    const isOnlyCode = changes.changed.every((path) => SOURCE_FILE.test(path) || HEADER_FILE.test(path));
    const isSamePlan = same?.made === names && changes.added.length + changes.removed.length === 0;
    const output =
      (settles && isOnlyCode && isSamePlan && copyAgain(same.output)) ||
      (await this.install(build, changes.sources, whole?.output));
    const isOurs = (path: string) =>
      [folders.build, variant.session.store.root].some((top) => (path + sep).startsWith(top + sep));
    const inputs = Object.entries(stampsOf(style?.inputs?.(build).filter((path) => !isOurs(path)) ?? []))
      // The compiler may have read such a file before its change.
      .map(([path, stamp]) => [
        path,
        Number.parseFloat(stamp) > began && !isInside(variant.folder, realPlace(path)) ? '' : stamp,
      ]);
    const outputs = stampsOf(Object.keys(output.files).map((path) => join(output.root, path)));
    const stamps = { ...Object.fromEntries(inputs), ...outputs };
    const done = { output, stamps, settles, rules, made: names, links: linkedFiles(made).size > 0 };
    this.state = { ...state, done };
    saveState(this.stateFile(), this.state);
  }

  private startOver({ files }: Sources): OwnFlags {
    const { style, plan, folders, variant } = this;
    const { environment } = variant.entered(plan.environment);
    if (style?.needsShell && onWindows(environment)) {
      throw new TspkgError('unsupported-host', `${plan.name} cannot be built on Windows`, {
        details: [`the ${plan.spec.style} style needs a POSIX shell and its utilities`],
        hint: 'build it on Linux, macOS or WSL',
      });
    }
    removeAll(this.stateFile());
    removeAll(folders.work);
    mkdirSync(folders.work, { recursive: true });
    const flags = this.layOut();
    if (!style?.buildsInSource) return flags;
    const paths = Object.keys(files);
    copySources(plan.folder, folders.source, paths, true);
    // As the user's own folder has it, for a Makefile that includes tspkg.mk.
    const links = join(folders.source, LINKS, profileFolder(environment.profile.name));
    linkEnvironment(folders.source, links, variant.target.name, plan.environment);
    const isBelow = isInside(variant.root, plan.folder);
    const top = join(folders.work, 'src');
    const reachesOut = (path: string) => isBuildFile(path) && readFileSync(join(plan.folder, path)).includes('../');
    if (isBelow && paths.some(reachesOut)) linkNeighbours(variant.root, plan.folder, top);
    const [copy, original] = isBelow ? [top, variant.root] : [folders.source, plan.folder];
    writeCompilers(folders, environment, {
      flags: flagsFor({ ...plan, spec: this.spec() }, environment, flags),
      map: [copy, plan.shipping ? debugName(plan.shipping, original) : original],
      knowsSuffix: plan.spec.configure !== undefined || style.usesAutotools?.({ style: plan.spec.style }) === true,
    });
    return flags;
  }

  /** Shows the build what has changed, and removes what it would wrongly take as current. */
  private refresh({ offered: before, flags }: State, offered: Offer, { sources, changed }: SourceChanges): OwnFlags {
    const { style, plan, folders } = this;
    const hasOtherHeaders = before.headers !== offered.headers;
    const hasOtherLibraries = before.libraries !== offered.libraries;
    if (style?.buildsInSource) {
      copySources(plan.folder, folders.source, changed, false);
      if (hasOtherHeaders || changed.some((path) => HEADER_FILE.test(path))) removeUntracked(this.made(sources));
    }
    if (hasOtherLibraries) removeLinked(this.made(sources));
    const hasOldCopies = process.platform === 'win32' && (hasOtherHeaders || hasOtherLibraries);
    return before.paths !== offered.paths || hasOldCopies ? this.layOut() : flags;
  }

  private layOut(): OwnFlags {
    const linksOf = ({ plan }: PackageBuild) => this.needed(plan.needs.filter((name) => plan.links.includes(name)));
    const { order } = walk(this.needed(this.plan.needs), linksOf);
    return layOutNeeded(this.folders, this.plan, order, this.variant.entered(this.plan.environment).environment);
  }

  private async install(build: OwnBuild, sources: Sources, old: PackageOutput | undefined): Promise<PackageOutput> {
    const { plan, variant, folders } = this;
    // CMake skips a file whose copy has the same date, to the second.
    removeAll(folders.destdir);
    await this.style?.install(build);
    if (!old) removeAll(this.output.root);
    const libraries = plan.links.flatMap((name) => {
      const own = plan.needs.includes(name) ? variant.builds.get(name) : undefined;
      const modules = own ? modulesOf(own) : build.environment.libraries.find((each) => each.name === name)?.modules;
      return modules?.length ? { name, modules } : [];
    });
    const files = {
      sources: new Map(Object.keys(sources.files).map((path) => [path, join(plan.folder, path)])),
      made: this.made(sources),
    };
    const linking = { libraries, toolchain: { cxxLibrary: variant.cxxLibrary } };
    return takeOutput(build, files, linking, old ?? { root: this.output.root, files: {} });
  }

  private made({ files }: Sources) {
    const { source, build } = this.folders;
    if (!this.style?.buildsInSource) return madeFiles(build, () => false);
    // A program that the user has built in the folder is among the sources, and the build replaces it.
    const isUntouched = (path: string) => Object.hasOwn(files, path) && !wasRebuilt(join(source, path));
    return madeFiles(source, isUntouched);
  }

  private buildFor(flags: OwnFlags, doing: string, progress: Progress, testing?: Testing): OwnBuild {
    const { plan, variant, folders, style, recipe } = this;
    const parts = { plan: { ...plan, spec: this.spec() }, variant, folders, style, recipe, flags };
    return ownBuild(parts, { doing, log: this.logFile(), progress, testing });
  }

  private spec() {
    const { plan, folders, variant } = this;
    const spec = { ...plan.spec, libraries: undefined, emulate: undefined };
    return expandSpec({ spec, recipe: this.recipe, toolchain: variant }, folders);
  }

  private needed(names: readonly string[]): PackageBuild[] {
    return names.map((name) => this.variant.builds.get(name) as PackageBuild);
  }

  private stateFile(): string {
    return join(this.folders.work, 'state.json');
  }

  private logFile(): string {
    return join(this.folders.work, 'build.log');
  }
}
