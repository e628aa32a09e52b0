import { mkdirSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { TspkgError } from '../errors.ts';
import { type Progress, task } from '../events.ts';
import { sourceHashes } from '../fetch/origin.ts';
import { fetchSource, unpackSource } from '../fetch/source.ts';
import type { Session } from '../session.ts';
import { withLock } from '../store/lock.ts';
import { findResult, linkResult, resultTable } from '../store/results.ts';
import { shortName } from '../store/store.ts';
import { commitTree } from '../store/tree.ts';
import { changedInputs } from './explain.ts';
import { StepLog } from './log.ts';
import type { Step, StepContext } from './step.ts';

/** Somewhere that may have a step's result already. */
export interface Prebuilts {
  /** Adds the step's tree to the store and returns its hash, or returns undefined on a miss. */
  fetch(step: Step): Promise<string | undefined>;
  /** Lines that say why the step was a miss, for `--no-build`. */
  explainMiss(step: Step): Promise<string[]>;
}

export interface RunnerOptions {
  readonly prebuilts?: Prebuilts;
  /** Fail where something would have to be compiled. */
  readonly noBuild?: boolean;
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
  need(step: Step): Promise<string> {
    const { store, workspace } = this.session;
    return this.session.once(`step ${step.key}`, async () => {
      await workspace.hold(store.linkPath(step.key));
      const tree = (await findResult(store, step.key))?.tree ?? (await this.obtain(step));
      linkResult(store, step.key, tree);
      return store.linkPath(step.key);
    });
  }

  /** Runs the step whatever the store holds, and hands the folder that it filled to `use`. */
  async run<T>(step: Step, use: (out: string) => Promise<T>): Promise<T> {
    const { report, workspace } = this.session;
    const sources = (step.sources ?? []).map((source) => fetchSource(this.session, source));
    await Promise.all([...sources, ...(step.needs ?? []).map((other) => this.need(other))]);
    const [out, folder] = [workspace.temporary(step.title), workspace.scratch(step.title)];
    return task(report, step.kind, step.title, async (progress) => {
      await step.run(this.context(step, out, folder, progress));
      const result = await use(out);
      await Promise.all([out, folder].map((path) => rm(path, { recursive: true, force: true })));
      return result;
    });
  }

  /** Looks again once the lock is held, since the process that held it before has most likely done the work. */
  private obtain(step: Step): Promise<string> {
    const { store, report, signal } = this.session;
    store.prepare(step.title);
    const work = async () => (await findResult(store, step.key))?.tree ?? this.record(step, await this.produce(step));
    const onWait = (wait: Promise<void>) => task(report, 'wait', step.title, () => wait);
    return withLock(store.path('locks', shortName(step.key)), work, { signal, onWait });
  }

  private async produce(step: Step): Promise<string> {
    const { store, workspace, report } = this.session;
    const prebuilt = (step.kind === 'build' || step.perishable) && (await this.options.prebuilts?.fetch(step));
    if (prebuilt) return prebuilt;
    if (step.kind === 'build') {
      const changes = await changedInputs(store, step);
      if (this.options.noBuild) throw await this.missError(step, changes);
      if (changes.length > 0) report({ type: 'info', message: `rebuilding ${step.title}: ${changes.join('; ')}` });
    }
    return this.run(step, (out) => commitTree(store, workspace, out));
  }

  private async missError(step: Step, changes: string[]): Promise<TspkgError> {
    const misses = (await this.options.prebuilts?.explainMiss(step)) ?? ['no cache is set'];
    return new TspkgError('no-prebuilt', `there is no prebuilt of ${step.title} (key ${shortName(step.key)})`, {
      details: [...misses, ...changes.map((change) => `since the build in this store, ${change}`)],
      hint: 'leave out --no-build, or build it elsewhere and run `tspkg publish` there',
    });
  }

  private async record({ key, name, title, target, inputs, sources = [] }: Step, tree: string): Promise<string> {
    const result = { name, title, target, inputs, tree, blobs: sources.flatMap(sourceHashes), time: Date.now() };
    await resultTable(this.session.store).set(key, result);
    return tree;
  }

  private context(step: Step, out: string, folder: string, progress: Progress): StepContext {
    const { session } = this;
    const [work, home] = [join(folder, 'work'), join(folder, 'home')];
    for (const path of [work, home]) mkdirSync(path);
    const logName = `${step.name.replace(/[^\w.+-]/g, '_')}-${shortName(step.key)}.log`;
    const log = new StepLog(step.title, session.store.path('logs', logName));
    const base = { LC_ALL: 'C', TZ: 'UTC', HOME: home, TMPDIR: home };
    return {
      session,
      out,
      work,
      need: (other) => this.need(other),
      unpack: (source, into, options) => unpackSource(session, source, into, options),
      exec: (command, args, { cwd = work, env } = {}) =>
        session.jobs.run(() => log.exec(command, args, { cwd, env: { ...base, ...env }, signal: session.signal })),
      note: (note) => progress({ note }),
    };
  }
}
