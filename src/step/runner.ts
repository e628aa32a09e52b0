import { mkdirSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { errorCode, errorMessage, TspkgError } from '../base/errors.ts';
import { type Progress, task } from '../base/events.ts';
import { fetchSource, unpackSource } from '../fetch/source.ts';
import { sourceHashes } from '../model/origin.ts';
import { withLock } from '../store/lock.ts';
import { allResults, findResult, linkResult, type Result, resultTable } from '../store/results.ts';
import type { Session } from '../store/session.ts';
import { shortName } from '../store/store.ts';
import { commitTree, type SealedFiles } from '../store/tree.ts';
import { changedInputs } from './explain.ts';
import { noteFailure } from './failure.ts';
import { StepLog } from './log.ts';
import { hasSourceChoice, isChoiceOf, sourceChoices } from './source-choice.ts';
import { isCached, type Step, type StepContext } from './step.ts';

export type Prebuilt = Pick<Result, 'tree' | 'fetched'>;

/** Somewhere that may have a step's result already. */
export interface Prebuilts {
  /** Whether there is any cache. */
  readonly canAsk?: boolean;
  /** Adds the step's tree to the store, or returns undefined on a miss. */
  fetch(step: Step): Promise<Prebuilt | undefined>;
  /** Whether a result that the store has may be used. If not, it counts as a miss and is replaced. */
  trusts(result: Result): boolean;
  /** Lines that say why the step was a miss, for `--no-build`. */
  explainMiss(step: Step): Promise<string[]>;
}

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

  constructor(session: Session, options: RunnerOptions = {}) {
    this.session = session;
    this.options = options;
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
      const [first = error, ...later] = outcomes.flatMap((each) => (each.status === 'rejected' ? [each.reason] : []));
      if (!(first instanceof TspkgError)) throw first;
      const others = new Set(later.map(errorMessage).filter((message) => message !== first.message));
      const details = [...first.details, ...[...others].map((message) => `also, ${message}`)];
      throw new TspkgError(first.code, first.message, { details, hint: first.hint });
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
        standby && ((await this.find([standby.step])) || (await standby.isNeeded(session.store.treePath(result.tree))));
      const { tree } = isUnfit ? await this.result(standby.step) : result;
      for (const { key } of [step, asked]) linkResult(session.store, key, tree);
      return { ...result, step };
    });
  }

  /** Fails, before anything is downloaded for other steps, for one that this host cannot run and nobody has. */
  private async refuseEarly(steps: readonly Step[]): Promise<void> {
    for (const step of steps.filter(({ obstacle }) => obstacle)) {
      const isOwn = ({ inputs }: Result) =>
        [step, step.successor].some((each) => each?.inputs.every((line) => inputs.includes(line)));
      // To ask a cache may take the sources of what the step is built on.
      if (this.options.prebuilts?.canAsk) await this.settle(step);
      else if (![...(await allResults(this.session.store)).values()].some(isOwn)) throw step.obstacle;
    }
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
    return task(report, step.kind, step.title, async (progress) => {
      const sealed: SealedFiles = new Map();
      await step.run(this.context(step, { out, folder, sealed }, progress)).catch((error) => {
        throw noteFailure(error, { step });
      });
      const result = await use(out, sealed);
      for (const path of [out, folder]) await rm(path, { recursive: true, force: true, maxRetries: 3 });
      return result;
    });
  }

  /** Looks in the store and the caches, under the lock's own keys first. On a miss, it fetches the sources. */
  private settle(step: Step): Promise<Settled> {
    const { session } = this;
    return session.once(`settle ${step.key}`, async () => {
      // Whatever an earlier tspkg left under the plain key serves, without a look at what it was built on.
      const plain = await this.find([step]);
      if (plain) return plain;
      const choices = await this.choices(step);
      const fetch = async () => (await this.find(choices)) ?? this.fetchPrebuilt(choices);
      const found = (await this.find(choices)) ?? (isCached(step) ? await this.exclusively(step, fetch) : undefined);
      if (found) return found;
      if (step.successor) return this.settle(step.successor);
      if (step.kind === 'build' && this.options.noBuild) throw await this.missError(choices[0] as Step);
      if (step.obstacle) throw step.obstacle;
      if (choices.length === 1) return { step: choices[0] as Step };
      // `run` waits for these, and reports their failure.
      for (const other of step.needs ?? []) this.need(other).catch(() => {});
      const origins = await Promise.all((step.sources ?? []).map((source) => fetchSource(session, source)));
      return { step: choices.find((choice) => isChoiceOf(choice, origins)) as Step };
    });
  }

  private async find(steps: readonly Step[]): Promise<Required<Settled> | undefined> {
    const { store, workspace } = this.session;
    for (const step of steps) {
      await workspace.hold(store.linkPath(step.key));
      const result = await findResult(store, step.key);
      if (result && this.options.prebuilts?.trusts(result) !== false) return { step, result };
    }
    return undefined;
  }

  private async fetchPrebuilt(steps: readonly Step[]): Promise<Settled | undefined> {
    for (const step of steps) {
      const prebuilt = await this.options.prebuilts?.fetch(step);
      if (prebuilt) return { step, result: await this.record(step, prebuilt) };
    }
    return undefined;
  }

  private build(step: Step): Promise<Result> {
    const { store, workspace, report } = this.session;
    return this.exclusively(step, async () => {
      const found = await this.find([step]);
      if (found) return found.result;
      const changes = step.kind === 'build' ? await changedInputs(store, step) : [];
      if (changes.length > 0) report({ type: 'info', message: `rebuilding ${step.title}: ${changes.join('; ')}` });
      return this.record(step, {
        tree: await this.run(step, (out, sealed) => commitTree(store, workspace, out, sealed)),
      });
    });
  }

  /** `work` must look in the store again, since the process that held the lock before has most likely done it. */
  private exclusively<T>(step: Step, work: () => Promise<T>): Promise<T> {
    const { store, report, signal } = this.session;
    store.prepare(step.title);
    const onWait = (wait: Promise<void>) => task(report, 'wait', step.title, () => wait);
    return withLock(store.path('locks', shortName(step.key)), work, { signal, onWait });
  }

  private async missError(step: Step): Promise<TspkgError> {
    const changes = await changedInputs(this.session.store, step);
    const misses = (await this.options.prebuilts?.explainMiss(step)) ?? ['no cache is set'];
    return new TspkgError('no-prebuilt', `there is no prebuilt of ${step.title} (key ${shortName(step.key)})`, {
      details: [...misses, ...changes.map((change) => `since the build in this store, ${change}`)],
      hint: 'leave out --no-build, or build it elsewhere and run `tspkg publish` there',
    });
  }

  private async record({ key, name, title, target, inputs, sources = [] }: Step, made: Prebuilt): Promise<Result> {
    const result = { name, title, target, inputs, ...made, blobs: sources.flatMap(sourceHashes), time: Date.now() };
    await resultTable(this.session.store).set(key, result);
    return result;
  }

  private context(
    step: Step,
    { out, folder, sealed }: { out: string; folder: string; sealed: SealedFiles },
    progress: Progress,
  ): StepContext {
    const { session } = this;
    const [work, home] = [join(folder, 'work'), join(folder, 'home')];
    for (const path of [work, home, out]) mkdirSync(path, { recursive: true });
    const logName = `${step.name.replace(/[^\w.+-]/g, '_')}-${shortName(step.key)}.log`;
    const log = new StepLog(step.title, session.store.path('logs', logName));
    const onWindows = process.platform === 'win32' && { TEMP: home, TMP: home, PATHEXT: '.COM;.EXE;.BAT;.CMD' };
    const base = { LC_ALL: 'C', TZ: 'UTC', HOME: home, TMPDIR: home, ...onWindows };
    return {
      session,
      out,
      work,
      home,
      need: (other) => this.need(other),
      unpack: (source, into, { final, ...options } = {}) =>
        unpackSource(
          session,
          step.sources?.find(({ title }) => title === source.title) ?? source,
          into,
          final ? { ...options, sealed } : options,
        ),
      exec: (command, args, { cwd = work, env, wrapper } = {}) =>
        session.jobs.run(() =>
          log.exec(command, args, { cwd, env: { ...base, ...env }, signal: session.signal }, wrapper),
        ),
      note: (note) => progress({ note }),
    };
  }
}
