import * as z from 'zod';
import type { AppliedPatch, Node } from './node.ts';
import { debianNameSchema, hashSchema, snapshotSchema } from './origin-schema.ts';

export const debianVersionSchema = z.string().regex(/^\d[A-Za-z0-9.+:~-]*$/, 'not a valid Debian version');

/** The file that holds the `debian/` folder of one revision of a source package. */
export const patchArchiveSchema = z.strictObject({
  source: debianNameSchema,
  version: debianVersionSchema,
  /** A release, or its security suite. */
  suite: debianNameSchema,
  /** Its path in the suite's archive. */
  file: z.string().regex(/^pool(\/\w[\w.+~-]*)+\.(debian\.tar\.\w+|diff\.gz)$/, "not a patch archive in Debian's pool"),
  hash: hashSchema,
  snapshot: snapshotSchema,
});

export type PatchArchive = z.output<typeof patchArchiveSchema>;

const cves = z.array(z.string().regex(/^CVE-\d{4}-\d+$/, 'not the id of a CVE'));

/** What a lock says of a recipe's patches from Debian. */
export const patchPinSchema = patchArchiveSchema.extend({
  /** Each patch of its series with the CVEs that it fixes, so that it takes no download to tell them. */
  patches: z.record(z.string(), cves).default({}),
  /** What its changelog says that the series fixes, and does not say by which patch. */
  fixes: cves.optional(),
});

export type PatchPin = z.output<typeof patchPinSchema>;

/** A node of any provider, for those who look for such a pin. */
export type PatchedNode = Node & { readonly debian?: PatchPin };

export function seriesOf(pin: PatchPin | undefined): AppliedPatch[] {
  return Object.entries(pin?.patches ?? {}).map(([name, fixes]) => ({ name, fixes }));
}

/** The CVEs that a pin's patches fix. A recipe cannot skip such a patch. */
export function fixesOf(pin: PatchPin | undefined): string[] {
  const ids = new Set([...Object.values(pin?.patches ?? {}).flat(), ...(pin?.fixes ?? [])]);
  return [...ids].sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
}
