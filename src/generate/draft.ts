import { GENERATED } from '../debian/names.ts';
import type { RecipeData } from '../model/recipe/schema.ts';
import { isFeature } from './args.ts';
import { type Adjustments, type Change, combine } from './change.ts';
import { composeRecipe } from './compose-recipe.ts';
import { chooseDependencies } from './dependencies.ts';
import { installedName, publicHeaders } from './layout.ts';
import { type BuildPackage, type Candidate, type SourceInfo, type System, stemsIn } from './source-info.ts';
import { type SourceTree, within } from './source-tree.ts';
import { readArg, type Switch, switchesOf } from './switches.ts';
import { homeOf, systemsOf } from './systems.ts';
import { type Wants, wantsOf } from './wants.ts';

/** One way to build a source, with the source as that build system sees it. */
interface Setup {
  readonly system: System;
  readonly project: SourceTree;
  readonly switches: readonly Switch[];
  readonly wants: Wants;
}

interface State {
  /** The build system in use, and then those that are left to try. */
  readonly setups: readonly Setup[];
  readonly changes: readonly Change[];
  /** The guesses that did not help. */
  readonly dropped: readonly Change[];
  /** Libraries and build packages that cannot be had. */
  readonly unavailable: readonly string[];
  /** Libraries that are used only if a change asks for them. */
  readonly onDemand: readonly string[];
}

/** A recipe for a source, with the changes that led to it. It is never modified: each change gives a new draft. */
export class Draft {
  readonly source: SourceInfo;
  readonly system: System;
  readonly project: SourceTree;
  readonly switches: readonly Switch[];
  readonly wants: Wants;
  readonly adjustments: Adjustments;
  private readonly state: State;
  private composed?: RecipeData;
  private chosen?: readonly Candidate[];

  constructor(source: SourceInfo, state = firstState(source)) {
    this.source = source;
    this.state = state;
    ({
      system: this.system,
      project: this.project,
      switches: this.switches,
      wants: this.wants,
    } = state.setups[0] as Setup);
    this.adjustments = combine(state.changes.flatMap((change) => [change, this.featuresFor(change)]));
  }

  get nextSystem(): System | undefined {
    return this.state.setups[1]?.system;
  }

  with(change: Change): Draft {
    const { setups, changes } = this.state;
    if (!change.nextSystem) return this.copy({ changes: [...changes, change] });
    // What the source needs holds for each of its build systems.
    const needs = { summary: change.summary, uses: this.adjustments.uses };
    return this.copy({ setups: setups.slice(1), changes: [needs], dropped: [] });
  }

  /** The draft as it was before its guess at a failure, if it has such a guess. */
  withoutGuessFor(signature: string): Draft {
    const { changes, dropped } = this.state;
    const at = changes.findIndex(({ guessFor }) => guessFor === signature);
    return at < 0 ? this : this.copy({ changes: changes.slice(0, at), dropped: [...dropped, changes[at] as Change] });
  }

  droppedFor(signature: string): Change[] {
    return this.state.dropped.filter(({ guessFor }) => guessFor === signature);
  }

  /** Without a library or a build package that cannot be had. */
  without(name: string): Draft {
    return this.copy({ unavailable: [...this.state.unavailable, name] });
  }

  /** Without a library, until a failure shows that the build needs it. */
  withoutUnlessNeeded(name: string): Draft {
    return this.copy({ onDemand: [...this.state.onDemand, name] });
  }

  isAvailable(name: string): boolean {
    return !this.state.unavailable.includes(name);
  }

  isOnDemand(name: string): boolean {
    return this.state.onDemand.includes(name);
  }

  /** Whether a change has added a library or a build package. */
  uses(name: string): boolean {
    return this.isAvailable(name) && (this.adjustments.uses ?? []).includes(name);
  }

  private copy(changed: Partial<State>): Draft {
    return new Draft(this.source, { ...this.state, ...changed });
  }

  /** An automatic feature stays off unless it is asked for, so a library that is added turns its feature on. */
  private featuresFor({ uses = [] }: Change): Adjustments {
    const features = this.source.candidates
      .filter(({ name }) => uses.includes(name) && this.isAvailable(name))
      .flatMap((each) => this.mainSwitchFor(each) ?? [])
      .filter(({ initial }) => initial === false);
    return { options: Object.fromEntries(features.map(({ name }) => [name, true])) };
  }

  /** The options that turn a library's use on and off. */
  switchesFor({ stems }: Candidate): Switch[] {
    const foreign = stems.filter((stem) => !this.ownStems().includes(stem));
    return this.switches.filter(
      (each) => each.arg(false) && isAboutUse(each) && stemsIn(each.name).some((stem) => foreign.includes(stem)),
    );
  }

  /** The one of them that turns it on. */
  mainSwitchFor(candidate: Candidate): Switch | undefined {
    return this.switchesFor(candidate).sort((a, b) => a.name.length - b.name.length)[0];
  }

  /** The libraries that some more arguments turn on, by their own options or by leading to a search for them. */
  turnedOnBy(args: readonly string[]): string[] {
    const sought = this.source.candidates.filter((each) => args.length > 0 && this.leadsTo(each, args));
    return [...new Set([...this.namedBy(args), ...sought.map(({ name }) => name)])];
  }

  /** The argument that turns a library on. Where no option has its name, one may take that name as its value. */
  argFor(library: Candidate): string | undefined {
    const named = this.mainSwitchFor(library);
    if (named) return named.arg(true);
    const chooses = (option: string) => (this.system.style === 'autotools' ? `--${option}` : `-D${option}`);
    return this.switches
      .filter(({ name }) => isFeature(name, this.ownStems()))
      .flatMap(({ name, arg }) => arg(true) ?? library.stems.map((stem) => `${chooses(name)}=${stem}`))
      .find((arg) => this.leadsTo(library, [arg]));
  }

  /** Whether the build looks for a library of Debian's build only once it has these arguments too. */
  private leadsTo(library: Candidate, more: readonly string[]): boolean {
    if (!library.linked || this.switchesFor(library).length > 0) return false;
    const libraries = this.source.candidates.filter((each) => each === library || this.dependencies().includes(each));
    const args = this.recipe().build?.args ?? [];
    const isPassedOver = (all: readonly string[]) => this.wants.of(library, { args: all, libraries }) === 'passed over';
    return isPassedOver(args) && !isPassedOver([...args, ...more]);
  }

  /** The libraries whose own options some arguments turn on. */
  namedBy(args: readonly string[]): string[] {
    const names = args.flatMap((arg) => readArg(arg) ?? []).flatMap(({ name, on }) => (on ? name : []));
    const isOn = (each: Candidate) => this.switchesFor(each).some(({ name }) => names.includes(name));
    return this.source.candidates.filter(isOn).map(({ name }) => name);
  }

  dependencies(): readonly Candidate[] {
    this.chosen ??= chooseDependencies(this);
    return this.chosen;
  }

  buildPackages(): BuildPackage[] {
    return (this.source.buildPackages ?? []).filter(({ name }) => this.uses(name));
  }

  recipe(): RecipeData {
    // Rules ask for it again and again, and in a large source it takes a while.
    this.composed ??= composeRecipe(this);
    return this.composed;
  }

  /** The headers to take from the source where the build installs none. */
  headers(): string[] {
    return [...(this.source.headers ?? publicHeaders(this.project.files).map(installedName))];
  }

  ownStems(): string[] {
    const { name, libraries = [] } = this.source;
    return [name.replace(new RegExp(`^${GENERATED}`), ''), ...libraries].flatMap(stemsIn);
  }
}

function firstState({ system, tree, rules, name, libraries, candidates, target }: SourceInfo): State {
  const subdir = rules?.subdir ?? homeOf(tree, name, libraries?.[0]);
  const setups = (system ? [system] : systemsOf(tree, { style: rules?.system, subdir })).map((each) => {
    const project = within(tree, each.subdir);
    const wants = wantsOf(each.style, project, candidates, target);
    return { system: each, project, switches: switchesOf(each.style, project), wants };
  });
  return { setups, changes: [], dropped: [], unavailable: [], onDemand: [] };
}

/** An option may name a library only to choose between the system's and a copy in the source, or to log what it is given. */
function isAboutUse({ name }: Switch): boolean {
  const isAboutCopies = /system(?!d)|external|bundled|builtin|internal|included|vendor/i.test(name);
  return !isAboutCopies && !stemsIn(name).some((stem) => /^(debug|trace|keylog|insecure|unsafe)$/.test(stem));
}
