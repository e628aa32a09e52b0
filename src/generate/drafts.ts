import { errorCode, TspkgError } from '../base/errors.ts';
import { GENERATED } from '../debian/names.ts';
import type { Catalog } from '../model/recipe/recipe.ts';
import { supportsTarget } from '../model/recipe/requirements.ts';
import type { Target } from '../model/target/target.ts';
import { failureOf } from '../step/failure.ts';
import type { Draft } from './draft.ts';
import { learn } from './learn.ts';

const MOST_TRIALS = 30;

/** The failures that another recipe might not have. */
const OF_THE_RECIPE = ['build-failed', 'bad-result', 'bad-recipe', 'no-library', 'no-headers', 'patch-failed'];

/** Other compilers took this, and no flag makes it safe. It may have been mended since. */
const REFUSED_CODE = /error: .*(\[-Wint-conversion\](?!.*\n.*\bstrerror_r\b)|will never be supported)/;

/** After one of these, that error is only a consequence. */
const FOLLOWS = /error: .*(file not found|undeclared|unknown type name)/;

/** The recipes that one command generates for one target, and what their builds have shown. */
export class Drafts {
  readonly byName = new Map<string, Draft>();
  /** What cannot be had, with the reason. */
  readonly broken = new Map<string, unknown>();
  /** Revisions that stood in for one which the mirror lacks and that the compiler refuses, with the first such failure. */
  readonly outgrown = new Map<string, { readonly versions: readonly string[]; readonly reason: unknown }>();
  private readonly trials = new Map<string, number>();
  private readonly reasons = new Map<string, unknown>();
  private readonly target: Target;
  private readonly catalog: Catalog;

  constructor(target: Target, catalog: Catalog) {
    this.target = target;
    this.catalog = catalog;
  }

  readonly isUsable = (name: string): boolean => {
    const { versions } = this.catalog.get(name) ?? {};
    const exists = versions ? versions.some((each) => supportsTarget(each, this.target)) : name.startsWith(GENERATED);
    return exists && !this.broken.has(name);
  };

  /** Changes the drafts after the build of one has failed, and says how. Undefined where nothing is left to try. */
  revise(name: string, error: unknown): string | undefined {
    const draft = this.byName.get(name);
    const code = errorCode(error) ?? '';
    if (!(error instanceof TspkgError) || !OF_THE_RECIPE.includes(code)) return undefined;
    const failures = (this.trials.get(name) ?? 0) + 1;
    this.trials.set(name, failures);
    const output = failureOf(error).output ?? [error.message, ...error.details].join('\n');
    const substitute = draft?.brief.substitute;
    if (substitute && REFUSED_CODE.test(output) && !FOLLOWS.test(output))
      return this.leaveRevision(name, substitute, error);
    const system = draft?.system;
    const trial = { target: this.target, code, output, isUsable: this.isUsable };
    const { change, lacks = '' } = draft && failures < MOST_TRIALS ? learn(draft, trial) : {};
    // The likeliest build system's failure tells most, unless it only follows from a dependency's.
    if (this.broken.has(lacks)) this.reasons.set(name, neededBy(name, this.broken.get(lacks)));
    else if (!change || draft?.system !== system) this.reasons.set(name, this.reasons.get(name) ?? error);
    return change ? `trying ${name} again ${change}` : this.doWithout(name, this.reasons.get(name));
  }

  private leaveRevision(name: string, version: string, error: unknown): string {
    const { versions = [], reason = error } = this.outgrown.get(name) ?? {};
    this.outgrown.set(name, { versions: [...versions, version], reason });
    for (const table of [this.byName, this.trials, this.reasons]) table.delete(name);
    return `trying ${name} again from another revision than ${version}`;
  }

  /** Takes a library from all drafts. One that was seen to need it may yet have an option to do without. */
  doWithout(name: string, reason: unknown): string | undefined {
    if (this.broken.has(name)) return undefined;
    this.broken.set(name, reason);
    const changes = [...this.byName].flatMap(([user, draft]) => {
      const used = draft.dependencies().find((each) => each.name === name);
      if (!used || this.broken.has(user)) return [];
      draft.drop(used);
      return `trying ${user} without ${name}`;
    });
    return changes.join(', and ') || undefined;
  }
}

function neededBy(user: string, reason: unknown): unknown {
  if (!(reason instanceof TspkgError)) return reason;
  return new TspkgError(reason.code, reason.message, {
    details: [...reason.details, `${user} needs it`],
    hint: reason.hint,
  });
}
