import * as z from 'zod';
import { cacheSchema } from '../cache/schema.ts';
import { debianSettingsSchema } from '../debian/schema.ts';
import { packageNameSchema } from '../model/node.ts';
import { dependencySchema, nameSchema, requirementSchema } from '../model/recipe/schema.ts';
import { PROVIDERS, providerOf } from '../providers/list.ts';
import { toolchainSettingSchema } from '../toolchain/list.ts';

const dependencyName = packageNameSchema.refine(
  (name) => !providerOf(name).prefix === !name.includes(':'),
  `a name has no colon, but after ${PROVIDERS.flatMap(({ prefix }) => (prefix ? `\`${prefix}\`` : [])).join(' or ')}`,
);

const dependencies = z
  .record(dependencyName, dependencySchema)
  .optional()
  .describe('Libraries, each with a range of versions');

const tools = z
  .record(nameSchema, requirementSchema)
  .optional()
  .describe('Build tools that run on this machine, such as code generators, each with a range of versions');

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
  targets: z
    .array(z.string())
    .optional()
    .describe('The targets to build for, such as "aarch64-linux-musl". Default: this machine'),
  recipes: z
    .union([z.string().min(1), z.array(z.string().min(1))])
    .optional()
    .describe('Where your own recipes are: folders, or npm packages as "npm:NAME@RANGE". They are searched in order'),
  caches: z
    .array(cacheSchema)
    .optional()
    .describe('Caches to download prebuilt packages from. They are searched in order'),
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
    .describe('Settings for one target, or for all targets that match a pattern such as "*-linux-*"'),
});

export type ManifestData = z.output<typeof manifestSchema>;
export type TargetTable = z.output<typeof targetTable>;
