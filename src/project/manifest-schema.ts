import { z } from 'zod';
import { nameSchema, requirementSchema } from '../recipe/schema.ts';

const dependencies = z
  .record(nameSchema, requirementSchema)
  .optional()
  .describe('Libraries, each with a range of versions');

const targetTable = z.strictObject({
  dependencies,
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
  dependencies,
  target: z
    .record(z.string(), targetTable)
    .optional()
    .describe('Settings for the targets that a triple or a pattern with * covers'),
});

export type ManifestData = z.output<typeof manifestSchema>;
export type TargetTable = z.output<typeof targetTable>;
