import * as z from 'zod';
import { cacheSchema } from '../cache/schema.ts';
import { debianSettingsSchema } from '../debian/schema.ts';
import { packageNameSchema } from '../model/node.ts';
import { nameSchema, requirementSchema } from '../model/recipe/schema.ts';
import { PROVIDERS, providerOf } from '../providers/list.ts';
import { toolchainSettingSchema } from '../toolchain/list.ts';

const dependencyName = packageNameSchema.refine(
  (name) => !providerOf(name).prefix === !name.includes(':'),
  `a name has no colon, but after ${PROVIDERS.flatMap(({ prefix }) => (prefix ? `\`${prefix}\`` : [])).join(' or ')}`,
);

const dependencies = z
  .record(dependencyName, requirementSchema)
  .optional()
  .describe('Libraries, each with a range of versions');

const tools = z
  .record(nameSchema, requirementSchema)
  .optional()
  .describe("Programs for the host that the project's own build runs, each with a range of versions");

const targetTable = z.strictObject({
  dependencies,
  tools,
  toolchain: toolchainSettingSchema,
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
  tools,
  debian: debianSettingsSchema,
  audit: z
    .strictObject({
      ignore: z
        .record(z.string().min(1), z.string().regex(/\S/, 'give the reason why it does not matter to this project'))
        .optional()
        .describe('Vulnerabilities by id, or whole packages by name, each with the reason why it does not matter'),
    })
    .optional()
    .describe('Settings of `tspkg audit`'),
  target: z
    .record(z.string(), targetTable)
    .optional()
    .describe('Settings for the targets that a triple or a pattern with * covers'),
});

export type ManifestData = z.output<typeof manifestSchema>;
export type TargetTable = z.output<typeof targetTable>;
