import { z } from 'zod';
import { recipeOriginSchema } from '../fetch/origin-schema.ts';
import { buildSchema } from './build-schema.ts';

export const nameSchema = z
  .string()
  .regex(/^[a-z0-9][a-z0-9_+.-]{0,63}$/i, 'a name has letters, digits and _ + . - and begins with a letter or digit');

export const versionSchema = z.string().regex(/^\d[\w.+~-]{0,63}$/, 'a version begins with a digit, as in "1.3.1"');

const names = z.array(nameSchema).optional();
const words = z.array(z.string()).optional();

/** `"^1.3"`, or a table that also picks features. */
export const requirementSchema = z.union([
  z.string(),
  z.strictObject({ version: z.string().optional(), features: names, 'default-features': z.boolean().optional() }),
]);

const dependencies = z.record(nameSchema, requirementSchema).optional();

const feature = z.strictObject({
  summary: z.string().optional(),
  default: z.boolean().optional(),
  dependencies,
  /** Added to the build when the feature is on, or off. */
  on: buildSchema.optional(),
  off: buildSchema.optional(),
});

/** All that decides a build. A version may replace any of these keys. */
const behaviour = {
  /** Patterns of the targets that it builds for, and of those that it does not. Default: all. */
  targets: words,
  unsupported: words,
  dependencies,
  features: z.record(nameSchema, feature).optional(),
  build: buildSchema.optional(),
  target: z.record(z.string(), z.strictObject({ dependencies, build: buildSchema.optional() })).optional(),
};

export const recipeSchema = z.strictObject({
  /** A `tool` runs on the host. A `toolchain` is a download that a toolchain provider works from. */
  kind: z.enum(['library', 'tool', 'toolchain']).optional(),
  summary: z.string(),
  homepage: z.string().optional(),
  license: z.string(),
  /** `vendor:product`, as in the CPE dictionary. */
  cpe: z.string().optional(),
  /** What distributions and people also call it. */
  aliases: words,
  provides: z
    .strictObject({
      /** The first is the module that stands for the library. */
      'pkg-config': words,
      cmake: words,
      headers: words,
      /** As after `-l`. */
      libs: words,
      /** Names, or prefixes that end in `*`. */
      symbols: words,
      commands: names,
    })
    .optional(),
  ...behaviour,
  versions: z
    .array(
      z.strictObject({
        version: versionSchema,
        revision: z.int().min(0).optional(),
        origins: z.array(recipeOriginSchema),
        ...behaviour,
      }),
    )
    .min(1),
});

export type RecipeData = z.output<typeof recipeSchema>;
export type OriginData = z.output<typeof recipeOriginSchema>;
export type Behaviour = Pick<RecipeData, keyof typeof behaviour>;
export type RequirementData = z.output<typeof requirementSchema>;
