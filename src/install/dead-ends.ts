import { existsSync } from 'node:fs';
import { TspkgError } from '../base/errors.ts';
import { failureOf, noteFailure } from '../step/failure.ts';
import type { PlannedPackage } from '../step/planned.ts';
import type { Store } from '../store/store.ts';
import { Table } from '../store/table.ts';

/** A failure may have had a passing cause, such as a lack of memory. */
const LIFETIME_MS = 7 * 24 * 3600_000;

interface DeadEnd extends Pick<TspkgError, 'code' | 'message' | 'details'> {
  readonly output?: string;
}

/**
 * The drafts that failed on the way to one that built. The next project that generates the same recipe is told how
 * they failed, and does not build them again. So it is with those that failed for want of a source, since the recipe
 * is another once that is served. Any other that never led to a library is tried anew each time.
 */
export class DeadEnds {
  private readonly store: Store;
  private readonly table: Table<DeadEnd>;
  private readonly pending = new Map<string, [key: string, failure: DeadEnd][]>();

  constructor(store: Store) {
    this.store = store;
    this.table = new Table(store, 'dead-ends');
  }

  note({ name, step }: PlannedPackage, error: TspkgError): void {
    const { code, message, details } = error;
    const id = `${name} ${step.target}`;
    const failure = { code, message, details, output: failureOf(error).output };
    this.pending.set(id, [...(this.pending.get(id) ?? []), [step.key, failure]]);
  }

  /** Keeps the failures of those libraries that have now been built. */
  async keep(libraries: readonly PlannedPackage[]): Promise<void> {
    for (const { name, step } of libraries.filter((each) => existsSync(this.store.linkPath(each.step.key))))
      await this.keepOf(name, step.target);
  }

  async keepOf(name: string, target: string | undefined): Promise<void> {
    for (const [key, failure] of this.pending.get(`${name} ${target}`) ?? [])
      await this.table.set(key, failure, LIFETIME_MS);
    this.pending.delete(`${name} ${target}`);
  }

  /** Throws what the build of the first of these that is known to fail would throw. */
  async avoid(libraries: readonly PlannedPackage[]): Promise<void> {
    for (const { step } of libraries) {
      const known = await this.table.get(step.key);
      if (known) throw noteFailure(new TspkgError(known.code, known.message, known), { step, output: known.output });
    }
  }
}
