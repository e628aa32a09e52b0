import type { Progress } from '../base/events.ts';
import type { Step } from '../step/step.ts';

/** What a cache must know of a step to find it. */
export type Wanted = Pick<Step, 'key' | 'name' | 'title' | 'target' | 'inputs'>;

/** A place that keeps prebuilts. It moves files, and vouches for none. */
export interface Cache {
  find(step: Wanted): Promise<Slot>;
}

/** What a cache had under one build key when it was asked. */
export interface Slot {
  /** Each writes one prebuilt to a file. The newest comes first. */
  readonly copies: readonly ((file: string, progress?: Progress) => Promise<void>)[];
  /** Adds a prebuilt, ahead of `copies`. It may fail because another publisher has just done so. */
  put(prebuilt: Buffer): Promise<void>;
  /** The inputs of other builds of the same name and target. They only explain a miss, and may be incomplete. */
  neighbours(): Promise<unknown[]>;
}

/** A step's name and target, in letters that file systems, addresses and npm all take. Floors of one triple share it. */
export function shelfName({ name, target = 'any' }: Wanted): string {
  return `${name}-${target.split('.')[0]}`
    .toLowerCase()
    .replaceAll('+', 'x')
    .replace(/[^a-z0-9_.]/g, '-');
}
