import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { errorCode } from '../base/errors.ts';
import { task } from '../base/events.ts';
import { fetchSource } from '../fetch/source.ts';
import { allResults, linkResult, type Result } from '../store/results.ts';
import type { Session } from '../store/session.ts';
import { commitTree, type SealedFiles } from '../store/tree.ts';
import { stepContext } from './context.ts';
import { changedInputs } from './explain.ts';
import { noteFailure } from './failure.ts';
import { joinMisses, missError, type Prebuilts } from './prebuilts.ts';
import { Shelf } from './shelf.ts';
import { hasSourceChoice, isChoiceOf, sourceChoices } from './source-choice.ts';
import { isCached, type Step } from './step.ts';
import { Tally } from './tally.ts';

export interface RunnerOptions {
  readonly prebuilts?: Prebuilts;
  /** Fail where something would have to be compiled. */
  readonly noBuild?: boolean;
}

/** A result, with the step that it is filed under: the one asked for, or its successor, with its sources chosen. */
export interface Filed extends Result {
  readonly step: Step;
}

/** The step that stands for another, with its result unless it has yet to run. */
interface Settled {
  readonly step: Step;
  readonly result?: Result;
}

/** Makes steps present: from the store, else from a cache, else by running them and what they need. */
export class Runner {
  readonly session: Session;
  private readonly options: RunnerOptions;
  private readonly shelf: Shelf;
  private readonly tally: Tally;

  constructor(session: Session, options: RunnerOptions = {}) {
    this.session = session;
    this.options = options;
    this.shelf = new Shelf(session, options.prebuilts);
    this.tally = Tally.of(session);
  }

  /** Makes the step present, and returns the link to its tree. */
  async need(step: Step): Promise<string> {
    await this.result(step);
    return this.session.store.linkPath(step.key);
  }

  /** Makes the steps present. With `noBuild` the first miss in their order is the error, since it causes the later. */
  async needAll(steps: readonly Step[]): Promise<void> {
    await this.refuseEarly(steps);
    const all = Promise.all(steps.map((step) => this.need(step)));
    await all.catch(async (error) => {
      if (errorCode(error) !== 'no-prebuilt') throw error;
      const built = steps.filter(({ kind }) => kind === 'build');
      const outcomes = await Promise.allSettled(built.map((step) => this.need(step)));
      const misses = outcomes.flatMap((each) => (each.status === 'rejected' ? [each.reason] : []));
      throw joinMisses(misses.length > 0 ? misses : [error]);
    });
  }

  /** Makes the step present, and returns what the store knows of it. */
  result(asked: Step): Promise<Filed> {
    const { session } = this;
    return session.once(`step ${asked.key}`, async () => {
      const { step, result: found } = await this.settle(asked);
      const result = found ?? (await session.once(`run ${step.key}`, () => this.build(step)));
      const { standby } = step;
      const isUnfit =
        standby &&
        ((await this.shelf.find([standby.step])) || (await standby.isNeeded(session.store.treePath(result.tree))));
      const { tree } = isUnfit ? await this.result(standby.step) : result;
      for (const { key } of [step, asked]) linkResult(session.store, key, tree);
      return { ...result, step };
    });
  }

  /** Fails, before anything is downloaded for other steps, for one that this host cannot run and nobody has. */
  private async refuseEarly(steps: readonly Step[]): Promise<void> {
    const hindered = steps.filter(({ obstacle }) => obstacle);
    if (hindered.length === 0) return;
    // To ask a cache may take the sources of what the step is built on.
    if (this.options.prebuilts?.canAsk) {
      for (const step of hindered) await this.settle(step);
      return;
    }
    const results = [...(await allResults(this.session.store)).values()].map(({ inputs }) => new Set(inputs));
    const isThere = (step: Step | undefined) => results.some((own) => step?.inputs.every((line) => own.has(line)));
    const lacking = hindered.find((step) => !isThere(step) && !isThere(step.successor));
    if (lacking) throw lacking.obstacle;
  }

  /** The steps that a prebuilt of this one may be filed under, but for its successor's. */
  async choices(step: Step): Promise<Step[]> {
    const below = await Promise.all((step.builtOn ?? []).filter(hasSourceChoice).map((other) => this.settle(other)));
    const choices = sourceChoices(
      step,
      below.map((settled) => settled.step),
    );
    // The first release named no choice of source.
    return [...new Set([...(step.successor ? [step] : []), ...choices])];
  }

  /** Runs the step whatever the store holds, and hands the folder that it filled to `use`. */
  async run<T>(step: Step, use: (out: string, sealed: SealedFiles) => Promise<T>): Promise<T> {
    const { report, workspace } = this.session;
    if (step.obstacle) throw step.obstacle;
    const sources = (step.sources ?? []).map((source) => fetchSource(this.session, source));
    await Promise.all([...sources, ...(step.needs ?? []).map((other) => this.need(other))]);
    const folder = workspace.scratch(step.title);
    // A step may not be able to link to it there.
    const out = process.platform === 'win32' ? join(folder, 'work', 'out') : workspace.temporary(step.title);
    return task(this.tally.counting(report), step.kind, step.title, async (progress) => {
      const sealed: SealedFiles = new Map();
      const need = (other: Step) => this.need(other);
      await step.run(stepContext(this.session, step, { out, folder, sealed, need, progress })).catch(async (error) => {
        // A generated recipe may fail thirty times in one run. What cannot go yet goes when the run ends.
        if (errorCode(error) === 'build-failed') await rm(folder, { recursive: true, force: true }).catch(() => {});
        throw noteFailure(error, { step });
      });
      const result = await use(out, sealed);
      for (const path of [out, folder]) await rm(path, { recursive: true, force: true, maxRetries: 3 });
      this.tally.finish(step.key);
      return result;
    });
  }

  /** Looks in the store and the caches, under the lock's own keys first. On a miss, it fetches the sources. */
  private settle(step: Step): Promise<Settled> {
    const { session } = this;
    return session.once(`settle ${step.key}`, async () => {
      // Whatever an earlier tspkg left under the plain key serves, without a look at what it was built on.
      const plain = await this.shelf.find([step]);
      if (plain) return plain;
      const choices = await this.choices(step);
      const fetch = async () => (await this.shelf.find(choices)) ?? this.shelf.fetch(choices);
      const found =
        (await this.shelf.find(choices)) ?? (isCached(step) ? await this.shelf.exclusively(step, fetch) : undefined);
      if (found) return found;
      if (step.successor) return this.settle(step.successor);
      if (step.kind === 'build' && this.options.noBuild)
        throw await missError(session.store, this.options.prebuilts, choices[0] as Step);
      if (step.obstacle) throw step.obstacle;
      if (choices.length === 1) return { step: choices[0] as Step };
      // `run` waits for these, and reports their failure.
      for (const other of step.needs ?? []) this.need(other).catch(() => {});
      this.tally.expect(step.key);
      const fetches = (step.sources ?? []).map((source) => fetchSource(session, source));
      const origins = await Promise.all(fetches).finally(() => this.tally.forget(step.key));
      return { step: choices.find((choice) => isChoiceOf(choice, origins)) as Step };
    });
  }

  private build(step: Step): Promise<Result> {
    const { store, workspace, report } = this.session;
    this.tally.expect(step.key);
    const built = this.shelf.exclusively(step, async () => {
      const found = await this.shelf.find([step]);
      if (found) return found.result;
      const changes = step.kind === 'build' ? await changedInputs(store, step) : [];
      if (changes.length > 0) report({ type: 'info', message: `rebuilding ${step.title}: ${changes.join('; ')}` });
      return this.shelf.record(step, {
        tree: await this.run(step, (out, sealed) => commitTree(store, workspace, out, sealed)),
      });
    });
    return built.finally(() => this.tally.forget(step.key));
  }
}
