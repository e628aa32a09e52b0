import { task } from '../base/events.ts';
import { sourceHashes } from '../model/origin.ts';
import { withLock } from '../store/lock.ts';
import { findResult, type Result, resultTable } from '../store/results.ts';
import type { Session } from '../store/session.ts';
import { shortName } from '../store/store.ts';
import type { Prebuilt, Prebuilts } from './prebuilts.ts';
import type { Step } from './step.ts';

export interface Shelved {
  readonly step: Step;
  readonly result: Result;
}

/** Where the results of steps are looked for and filed: the store, and the caches behind it. */
export class Shelf {
  private readonly session: Session;
  private readonly prebuilts: Prebuilts | undefined;

  constructor(session: Session, prebuilts: Prebuilts | undefined) {
    this.session = session;
    this.prebuilts = prebuilts;
  }

  /** The first of the steps for which the store has a result that may be used. */
  async find(steps: readonly Step[]): Promise<Shelved | undefined> {
    const { store, workspace } = this.session;
    for (const step of steps) {
      await workspace.hold(store.linkPath(step.key));
      const result = await findResult(store, step.key);
      if (result && this.prebuilts?.trusts(result) !== false) return { step, result };
    }
    return undefined;
  }

  /** The first of the steps that a cache has, brought into the store. */
  async fetch(steps: readonly Step[]): Promise<Shelved | undefined> {
    for (const step of steps) {
      const prebuilt = await this.prebuilts?.fetch(step);
      if (prebuilt) return { step, result: await this.record(step, prebuilt) };
    }
    return undefined;
  }

  async record({ key, name, title, target, inputs, sources = [] }: Step, made: Prebuilt): Promise<Result> {
    const result = { name, title, target, inputs, ...made, blobs: sources.flatMap(sourceHashes), time: Date.now() };
    await resultTable(this.session.store).set(key, result);
    return result;
  }

  /** `work` must look in the store again, since the process that held the lock before has most likely done it. */
  exclusively<T>(step: Step, work: () => Promise<T>): Promise<T> {
    const { store, report, signal } = this.session;
    store.prepare(step.title);
    const onWait = (wait: Promise<void>) => task(report, 'wait', step.title, () => wait);
    return withLock(store.path('locks', shortName(step.key)), work, { signal, onWait });
  }
}
