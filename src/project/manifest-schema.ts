import * as z from 'zod';
import { cacheSchema } from '../cache/schema.ts';
import { debianSettingsSchema } from '../debian/schema.ts';
import { requirementSchema } from '../model/recipe/schema.ts';
import { toolchainSchema } from '../toolchain/gcc/schema.ts';

const dependencyName = z
  .string()
  .regex(
    /^(debian:)?[a-zA-Z0-9][a-zA-Z0-9_+.-]{0,79}$/,
    'a name has letters, digits and _ + . - and begins with a letter or digit, after `debian:` for a package of Debian',
  );

const dependencies = z
  .record(dependencyName, requirementSchema)
  .optional()
  .describe('Libraries, each with a range of versions');

const targetTable = z.strictObject({
  dependencies,
  toolchain: toolchainSchema,
  debian: debianSettingsSchema,
  cpu: z
    .string()
    .regex(/^\w[\w.+-]*$/, 'a CPU is named as the compiler names it, as in "cortex-a7"')
    .optional()
    .describe('The CPU that the C library, the libraries and your code are compiled for'),
});

export const manifestSchema = z.strictObject({
  format: z.literal(1).optional().describe('The format of this file. Default: 1'),
  targets: z.array(z.string()).optional().describe("Target triples. Default: the host's"),
  recipes: z
    .union([z.string().min(1), z.array(z.string().min(1))])
    .optional()
    .describe('Folders of recipes, and npm packages of them as "npm:NAME@RANGE". The earlier wins over the later'),
  caches: z.array(cacheSchema).optional().describe('Caches of prebuilts. The earlier wins over the later'),
  dependencies,
  debian: debianSettingsSchema,
  target: z
    .record(z.string(), targetTable)
    .optional()
    .describe('Settings for the targets that a triple or a pattern with * covers'),
});

export type ManifestData = z.output<typeof manifestSchema>;
export type TargetTable = z.output<typeof targetTable>;
