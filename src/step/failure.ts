import type { Step } from './step.ts';

export interface Failure {
  readonly step?: Step;
  /** All that the failed command printed. */
  readonly output?: string;
}

const failures = new WeakMap<object, Failure>();

/** Notes where an error came from. The first note holds, since the error passes through the steps that waited for it. */
export function noteFailure<E>(error: E, failure: Failure): E {
  if (error instanceof Error) failures.set(error, { ...failure, ...failures.get(error) });
  return error;
}

export function failureOf(error: unknown): Failure {
  return (error instanceof Error && failures.get(error)) || {};
}
