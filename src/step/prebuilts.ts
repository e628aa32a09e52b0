import { errorMessage, TspkgError } from '../base/errors.ts';
import type { Result } from '../store/results.ts';
import { type Store, shortName } from '../store/store.ts';
import { changedInputs } from './explain.ts';
import type { Step } from './step.ts';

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

/** The error of `--no-build` for a step that nobody has. */
export async function missError(store: Store, prebuilts: Prebuilts | undefined, step: Step): Promise<TspkgError> {
  const changes = await changedInputs(store, step);
  const misses = (await prebuilts?.explainMiss(step)) ?? ['no cache is set'];
  return new TspkgError('no-prebuilt', `there is no prebuilt of ${step.title} (key ${shortName(step.key)})`, {
    details: [...misses, ...changes.map((change) => `since the build in this store, ${change}`)],
    hint: 'leave out --no-build, or build it elsewhere and run `tspkg publish` there',
  });
}

/** The first of several misses, which causes the later, with a line for each of those. */
export function joinMisses([first, ...later]: readonly unknown[]): unknown {
  if (!(first instanceof TspkgError)) return first;
  const others = new Set(later.map(errorMessage).filter((message) => message !== first.message));
  const details = [...first.details, ...[...others].map((message) => `also, ${message}`)];
  return new TspkgError(first.code, first.message, { details, hint: first.hint });
}
