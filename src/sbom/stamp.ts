import { TspkgError } from '../base/errors.ts';
import { ownVersion } from '../base/self.ts';
import type { Bill } from './bill.ts';
import { uuidOf } from './identifiers.ts';

/** What tells one document from another. */
export interface Stamp {
  readonly uuid: string;
  readonly time: string;
  /** Of tspkg. */
  readonly version: string;
}

/** With SOURCE_DATE_EPOCH set, the same bill gets the same stamp. */
export function stampOf(bill: Bill): Stamp {
  const epoch = process.env.SOURCE_DATE_EPOCH;
  if (epoch && !/^\d{1,11}$/.test(epoch)) {
    throw new TspkgError('usage', `SOURCE_DATE_EPOCH must be a number of seconds, not \`${epoch}\``);
  }
  const time = new Date(epoch ? Number(epoch) * 1000 : Date.now()).toISOString().replace(/\.\d+/, '');
  const version = ownVersion();
  const parts = bill.parts.map((part) => ({ ...part, step: part.step.key }));
  return { uuid: uuidOf(JSON.stringify([{ ...bill, parts }, time, version])), time, version };
}
