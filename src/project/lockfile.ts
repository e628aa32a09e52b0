import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'smol-toml';
import * as z from 'zod';
import { TspkgError } from '../base/errors.ts';
import { ifExists } from '../base/files.ts';
import { sortKeys } from '../base/text/canonical.ts';
import { decodeText, type TextStyle } from '../base/text/decode.ts';
import { checkToml, parseToml } from '../base/text/toml.ts';
import { lockedDebianSchema } from '../debian/schema.ts';
import { hashSchema } from '../model/origin-schema.ts';
import { LOCKFILE } from '../model/project-folder.ts';
import { nameSchema, versionSchema } from '../model/recipe/schema.ts';
import { lockedArchiveSchema, lockedGccSchema } from '../toolchain/gcc/schema.ts';
import { refuseNewerFormat } from './format.ts';

export const LOCK_FORMAT = 1;

const lockedPackage = z.strictObject({
  version: versionSchema,
  revision: z.int().min(0),
  recipe: z.string().regex(/^[0-9a-f]{64}$/, 'not a hash'),
  sources: z.array(hashSchema),
});

const lockedLibrary = lockedPackage.extend({ features: z.array(nameSchema), dependencies: z.array(nameSchema) });

export const lockedTargetSchema = z.strictObject({
  cpu: z.string().optional(),
  toolchain: z.discriminatedUnion('kind', [
    z.strictObject({ kind: z.literal('zig') }),
    lockedGccSchema,
    lockedArchiveSchema,
  ]),
  /** The toolchain's downloads and the host tools. */
  tools: z.record(nameSchema, lockedPackage),
  libraries: z.record(nameSchema, lockedLibrary).optional(),
  debian: lockedDebianSchema.optional(),
});

const lockSchema = z.strictObject({
  format: z.literal(LOCK_FORMAT),
  /** The npm packages of recipes. */
  recipes: z.record(z.string(), z.strictObject({ version: versionSchema, hash: hashSchema })).optional(),
  target: z.record(z.string(), lockedTargetSchema),
});

export type Lock = z.output<typeof lockSchema>;
export type LockedTarget = z.output<typeof lockedTargetSchema>;
export type LockedPackage = z.output<typeof lockedPackage>;
export type LockedLibrary = z.output<typeof lockedLibrary>;

export function readLock(root: string): { lock: Lock; style: TextStyle } | undefined {
  const bytes = ifExists(() => readFileSync(join(root, LOCKFILE)));
  if (!bytes) return undefined;
  const { text, style } = decodeText(bytes, LOCKFILE);
  return { lock: parseLock(text), style };
}

export function parseLock(text: string): Lock {
  const remedy = `take one side whole (\`git checkout --ours ${LOCKFILE}\`), then run \`tspkg install\``;
  const toml = parseToml(text, LOCKFILE, remedy);
  if (Object.keys(toml.data).length === 0) {
    throw new TspkgError('bad-file', `${LOCKFILE} is empty`, {
      hint: `restore it (\`git checkout ${LOCKFILE}\`), or delete it to lock the newest versions anew`,
    });
  }
  refuseNewerFormat(toml, LOCK_FORMAT);
  return checkToml(toml, lockSchema);
}

/** Sorted, so that equal locks are equal bytes, with long lists an item to a line, so that merges are small. */
export function formatLock(lock: Lock): string {
  const body = stringify(sortKeys(lock)).replace(/^(\w+ = )\[ (".{60,}") \]$/gm, (line, key: string, items: string) =>
    items.includes('\\') ? line : `${key}[\n  ${items.replaceAll('", "', '",\n  "')},\n]`,
  );
  return `# Written by tspkg. Commit it; change it with \`tspkg add\`, \`remove\` and \`update\`.\n${body.trimEnd()}\n`;
}
