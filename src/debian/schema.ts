import * as z from 'zod';
import { debianVersionSchema } from '../model/debian-patches.ts';
import { debianNameSchema, hashSchema, snapshotSchema } from '../model/origin-schema.ts';

export const suiteSchema = debianNameSchema.refine(
  (name) => !/^((old)*stable|testing)$|-/.test(name),
  'name a release by its code name, as in "bookworm"',
);

export const debianSettingsSchema = z
  .strictObject({ suite: suiteSchema.describe('The code name of a Debian release, as in "bookworm"') })
  .optional()
  .describe("Where `debian:` libraries and Debian's GCC come from");

export const lockedDebSchema = z.strictObject({
  version: debianVersionSchema,
  /** Its path in any Debian archive. */
  file: z.string().regex(/^pool(\/\w[\w.+~-]*)+\.deb$/, "not a path in Debian's pool"),
  hash: hashSchema,
  snapshot: snapshotSchema,
});

export type LockedDeb = z.output<typeof lockedDebSchema>;
