import * as z from 'zod';
import { TspkgError } from '../base/errors.ts';
import { sha256 } from '../base/text/canonical.ts';
import { shortName } from '../store/store.ts';
import { holds } from './signature.ts';
import { readIndex } from './tar-stream.ts';

export const PREBUILT_FORMAT = 1;
export const RECORD_FILE = 'prebuilt.json';

export const digestSchema = z.string().regex(/^[0-9a-f]{64}$/);

const recordSchema = z.object({
  format: z.literal(PREBUILT_FORMAT),
  key: digestSchema,
  name: z.string(),
  title: z.string(),
  target: z.string().optional(),
  inputs: z.array(z.string()),
  tree: digestSchema,
  bytes: z.int().min(0),
  signatures: z.array(z.object({ by: z.string(), value: z.string() })).max(100),
});

/** What a prebuilt says of itself. A prebuilt is a gzipped tar: this as `prebuilt.json`, and then `tree/`. */
export type PrebuiltRecord = z.output<typeof recordSchema>;

/** The record of the prebuilt in `file`, which must be for this build key. Its tree is not yet checked. */
export async function readRecord(file: string, key: string): Promise<PrebuiltRecord> {
  const record = recordSchema.safeParse(await readIndex(file, RECORD_FILE, PREBUILT_FORMAT)).data;
  if (!record || sha256(record.inputs.join('\n')) !== record.key) throw badPrebuilt('it is damaged, or no prebuilt');
  if (record.key !== key) throw badPrebuilt(`it is for another build key, ${shortName(record.key)}`);
  return record;
}

/** The public keys whose signatures hold. Where `trusted` lists any, one of them must be among these. */
export function signersOf(record: PrebuiltRecord, trusted: readonly string[] = []): string[] {
  const signers = record.signatures.filter((signature) => holds(record, signature)).map(({ by }) => by);
  if (trusted.length === 0 || signers.some((key) => trusted.includes(key))) return signers;
  if (record.signatures.some(({ by }) => trusted.includes(by))) {
    throw badPrebuilt('its signature does not hold: it was changed, or signed for another build key');
  }
  throw badPrebuilt(signers[0] ? `it is signed by ${signers[0]}, which is no listed key` : 'it is not signed');
}

export function badPrebuilt(reason: string): TspkgError {
  return new TspkgError('bad-prebuilt', reason);
}
