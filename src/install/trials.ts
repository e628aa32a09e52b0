import { errorCode, TspkgError } from '../base/errors.ts';
import type { Draft } from '../generate/draft.ts';
import type { Drafts } from '../generate/drafts.ts';
import type { Catalog } from '../model/recipe/recipe.ts';
import type { Target } from '../model/target/target.ts';
import type { LockedTarget } from '../project/lock-schema.ts';
import type { SourceNode } from '../providers/debian-source/from-source.ts';
import { failureOf } from '../step/failure.ts';
import type { PlannedPackage } from '../step/planned.ts';
import type { Session } from '../store/session.ts';
import { DeadEnds } from './dead-ends.ts';

/** The recipe of a source that the user named, which is written to `folder` once it has built. */
export interface GivenDraft {
  readonly from: string;
  readonly folder: string;
  readonly draft: Draft;
}

/** The libraries of one target that a command set out to build. */
interface Tried {
  readonly target: Target;
  readonly locked: LockedTarget;
  readonly libraries: readonly PlannedPackage[];
}

/** The recipes that one command generates. Each is built, and changed by what its failure says, until it builds. */
export class Trials {
  readonly given = new Map<string, GivenDraft>();
  private readonly byTarget = new Map<string, Drafts>();
  private readonly unfit = new Set<string>();
  private readonly session: Session;
  private readonly deadEnds: DeadEnds;

  constructor(session: Session) {
    this.session = session;
    this.deadEnds = new DeadEnds(session.store);
  }

  async draftsFor(target: Target, catalog: Catalog): Promise<Drafts> {
    const { Drafts } = await import('../generate/drafts.ts');
    const drafts = this.byTarget.get(target.name) ?? new Drafts(target, catalog);
    this.byTarget.set(target.name, drafts);
    for (const [name, { draft }] of this.given) drafts.byName.set(name, draft);
    return drafts;
  }

  /** Whether Debian's own build of a package turned out to have no static library. */
  lacksBinary(target: Target, name: string): boolean {
    return this.unfit.has(`${target.name} ${name}`);
  }

  /** Runs `build`, and gives undefined where it failed and there is something else to try. */
  async attempt<T>(plans: readonly Tried[], build: () => Promise<T>): Promise<T | undefined> {
    const drafted = plans.flatMap(({ target, libraries }) =>
      libraries.filter(({ name }) => this.byTarget.get(target.name)?.byName.has(name)),
    );
    try {
      await this.deadEnds.avoid(drafted);
      return await build();
    } catch (error) {
      this.revise(error, plans);
      return undefined;
    } finally {
      await this.deadEnds.keep(drafted);
      for (const [target, { broken }] of this.byTarget)
        for (const [name, reason] of broken)
          if (errorCode(reason) === 'no-origin') await this.deadEnds.keepOf(name, target);
    }
  }

  /** Returns where there is something else to try after this failure. Otherwise it throws what the user should see. */
  private revise(error: unknown, plans: readonly Tried[]): void {
    const { step } = failureOf(error);
    const isFailed = (library: PlannedPackage) =>
      [library.step, library.step.successor].some(
        (each) => each && each.name === step?.name && each.target === step.target,
      );
    const plan = plans.find(({ libraries }) => libraries.some(isFailed));
    const library = plan?.libraries.find(isFailed);
    if (!plan || !library || !(error instanceof TspkgError)) throw error;
    const { name } = library;
    const { requested = [], generated } = plan.locked.libraries[name] as SourceNode;
    const tell = (message: string) => this.session.report({ type: 'info', message });
    if (errorCode(error) === 'no-static-library') {
      for (const each of requested) this.unfit.add(`${plan.target.name} ${each}`);
      tell(`${error.message}, so it is built from source`);
      return;
    }
    const drafts = this.byTarget.get(plan.target.name);
    const change = drafts?.revise(name, error);
    if (change || drafts?.broken.has(name)) this.deadEnds.note(library, error);
    if (change) {
      tell(change);
      return;
    }
    const reason = drafts?.broken.get(name) ?? error;
    const from = this.given.get(name)?.from;
    const command = from ? `recipe new ${from}` : generated && `recipe eject ${generated.aliases?.[0] ?? name}`;
    throw command && reason instanceof TspkgError ? withRemedy(reason, command) : reason;
  }
}

function withRemedy(error: TspkgError, command: string): TspkgError {
  const remedy = `tspkg generated this recipe: \`tspkg ${command}\` writes it out for you to mend`;
  return new TspkgError(error.code, error.message, {
    details: [...error.details, ...(error.hint ? [error.hint] : [])],
    hint: remedy,
  });
}
