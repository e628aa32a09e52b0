import * as z from 'zod';
import { debianNameSchema, recipeOriginSchema, urlSchema } from '../origin-schema.ts';
import { buildSchema } from './build-schema.ts';

export const nameSchema = z
  .string()
  .regex(/^[A-Za-z0-9][\w+.-]{0,63}$/, 'a name has letters, digits and _ + . - and begins with a letter or digit');

export const versionSchema = z.string().regex(/^\d[\w.+~-]{0,63}$/, 'a version begins with a digit, as in "1.3.1"');

// The descriptions reach editors through the JSON Schemas.
const names = z.array(nameSchema).optional();
const words = z.array(z.string()).optional();

/** `"^1.3"`, or a table that also picks features. */
export const requirementSchema = z.union([
  z.string().describe('A range of versions, such as "^1.3", ">=1.2 <2" or "*"'),
  z.strictObject({
    version: z.string().optional().describe('A range of versions. Default: any'),
    features: names.describe('Features to turn on'),
    'default-features': z.boolean().optional().describe('Also turn on its default features. Default: true'),
  }),
]);

const dependencies = z.record(nameSchema, requirementSchema).optional().describe('The libraries that it needs');

const feature = z.strictObject({
  summary: z.string().optional(),
  default: z.boolean().optional().describe('On unless every dependent says default-features = false'),
  dependencies,
  on: buildSchema.optional().describe('Added to the build when the feature is on'),
  off: buildSchema.optional().describe('Added to the build when the feature is off'),
});

/** All that decides a build. A version may replace any of these keys. No key has a default: see recipeHash. */
const behaviour = {
  targets: words.describe('Patterns of the targets that it builds for, such as "*-linux-*". Default: all'),
  unsupported: words.describe('Patterns of the targets that it does not build for'),
  dependencies,
  features: z.record(nameSchema, feature).optional().describe('Optional parts, by name'),
  build: buildSchema.optional(),
  target: z
    .record(z.string(), z.strictObject({ dependencies, build: buildSchema.optional() }))
    .optional()
    .describe('Additions for the targets that a pattern covers'),
};

const provides = z.strictObject({
  'pkg-config': words.describe('pkg-config modules. The first stands for the library'),
  cmake: words.describe('Names for find_package'),
  headers: words.describe('Its main headers, as after #include'),
  libs: words.describe('Libraries, as after -l'),
  symbols: words.describe('Functions, or prefixes that end in *, for `tspkg provides`'),
  commands: names.describe("A tool's programs"),
});

const debian = z.strictObject({
  source: debianNameSchema.describe('The name of the source package, as in "libpng1.6"'),
  suite: debianNameSchema.describe('The release that has this version, as in "trixie". Its security suite counts too'),
  skip: words.describe('Patches of its series that only serve Debian. One that names a CVE cannot be skipped'),
});

const version = z.strictObject({
  version: versionSchema.describe("Upstream's version"),
  revision: z.int().min(0).optional().describe('Counts changes to the recipe of one version. Default: 0'),
  origins: z.array(recipeOriginSchema).describe('Places that have the source; any one of them will do'),
  debian: debian.optional().describe("The source package of Debian's whose patches the build applies"),
  ...behaviour,
});

export const recipeSchema = z.strictObject({
  kind: z
    .enum(['library', 'tool', 'toolchain'])
    .optional()
    .describe('A tool runs on the host, and a toolchain is a download that compilers come from. Default: library'),
  summary: z.string().describe('One line on what it is'),
  homepage: z.string().optional(),
  license: z.string().describe('An SPDX expression, such as "MIT OR Apache-2.0"'),
  cpe: z
    .string()
    .regex(/^[^\s:]+:[^\s:]+$/, 'write vendor:product, as in "gnu:readline"')
    .optional()
    .describe('vendor:product, as in the CPE dictionary'),
  advisories: z
    .union([
      z.strictObject({
        debian: debianNameSchema.describe("Debian's source package of the same code"),
        suite: debianNameSchema.describe('A Debian release that has this version or a later one'),
      }),
      z.strictObject({
        git: urlSchema.describe("Upstream's repository, as OSV names it"),
        tag: z.string().min(1).describe('The tag of a version, as in "v{version}"'),
      }),
    ])
    .optional()
    .describe('Where `tspkg audit` looks it up, if no origin is from Debian'),
  aliases: words.describe('What distributions and people also call it'),
  provides: provides.optional().describe('What it installs'),
  ...behaviour,
  versions: z.array(version).min(1).describe("Each may replace the recipe's build, dependencies, features or targets"),
});

export type RecipeData = z.output<typeof recipeSchema>;
export type DebianData = z.output<typeof debian>;
export type OriginData = z.output<typeof recipeOriginSchema>;
export type Behaviour = Pick<RecipeData, keyof typeof behaviour>;
export type RequirementData = z.output<typeof requirementSchema>;
