import type { Reporter, StepCount } from '../base/events.ts';
import type { Session } from '../store/session.ts';

const tallies = new WeakMap<Session, Tally>();

/** Counts the steps that a session has to run itself. A step joins when neither the store nor a cache has it. */
export class Tally {
  private readonly waiting = new Set<string>();
  private readonly done = new Set<string>();

  static of(session: Session): Tally {
    const tally = tallies.get(session) ?? new Tally();
    tallies.set(session, tally);
    return tally;
  }

  expect(key: string): void {
    if (!this.done.has(key)) this.waiting.add(key);
  }

  finish(key: string): void {
    this.waiting.delete(key);
    this.done.add(key);
  }

  /** For a step that will not run after all. */
  forget(key: string): void {
    this.waiting.delete(key);
  }

  /** A reporter that adds the count of the moment to a task's events. */
  counting(report: Reporter): Reporter {
    return (event) => {
      const steps: StepCount = { done: this.done.size, total: this.done.size + this.waiting.size };
      report('id' in event ? { ...event, steps } : event);
    };
  }
}
