import * as z from 'zod';
import { COMMIT, GIT_ADDRESSES, gitAddressKind } from './git-address.ts';
import { type Download, normalHash } from './origin.ts';
import { HOSTS } from './target/host.ts';

export const hashSchema = z
  .string()
  .refine(normalHash, 'a hash is `sha256:` and 64 hex digits, or `sha512-` and base64 as npm prints it')
  .overwrite((text) => normalHash(text) ?? text);

/** What a lock knows a recipe's source by. */
export const sourceHashSchema = z.union([hashSchema, z.string().regex(/^git:([0-9a-f]{40}|[0-9a-f]{64})$/)]);

export const urlSchema = z.string().regex(/^https?:\/\/\S+$/, 'an address begins with http:// or https://');

export const debianNameSchema = z.string().regex(/^[a-z0-9][a-z0-9+.-]*$/, 'not a valid Debian name');

export const glibcSchema = z.string().regex(/^2\.\d+$/, 'not a version of glibc');

export const snapshotSchema = z.string().regex(/^\d{8}T\d{6}Z$/, 'not a time as in 20260712T101637Z');

const poolPathSchema = z.string().regex(/^pool(\/\w[\w.+~-]*)+$/, "not a path in Debian's pool");

const innerPath = z.string().regex(/^\w[\w.+-]*(\/\w[\w.+-]*)*$/, 'must be a path that stays inside');

const download = {
  hash: hashSchema,
  url: urlSchema.optional(),
  npm: z
    .string()
    .regex(/^(@[\w][\w.-]*\/)?[\w][\w.-]*@\d[\w.+-]*$/, 'write the package and its exact version: name@1.2.3')
    .optional(),
  pypi: z
    .string()
    .regex(/^[A-Za-z0-9][\w.-]*==\d[\w.!+]*$/, 'write the package and its exact version: name==1.2.3')
    .optional(),
  platform: z
    .string()
    .regex(/^[a-z]\w*$/, "a wheel's platform is a tag such as win_amd64")
    .optional(),
  apt: debianNameSchema.optional(),
  deb: debianNameSchema.optional(),
  suite: debianNameSchema.optional(),
  arch: debianNameSchema.optional(),
  pool: poolPathSchema.optional(),
  snapshot: snapshotSchema.optional(),
  file: z.string().min(1).optional(),
  member: innerPath.optional(),
  into: innerPath.optional(),
  strip: z.int().min(0).optional(),
};

/** A check from a function that says what is wrong with a table, if anything is. */
function refusing<T>(faultOf: (given: T) => string | undefined): z.core.CheckFn<T> {
  return ({ value, issues }) => {
    const message = faultOf(value);
    if (message) issues.push({ code: 'custom', message, input: value, continue: true });
  };
}

function placeFault({ url, npm, pypi, platform, apt, deb, file, suite, arch }: Partial<Download>): string | undefined {
  if ([url, npm, pypi, apt, deb, file].filter(Boolean).length !== 1)
    return 'give one of url, npm, pypi, apt, deb or file';
  if (platform && !pypi) return '`platform` is for a `pypi` origin';
  if ((apt || deb) && !suite) return 'give the Debian suite, as in suite = "trixie"';
  return deb && !arch ? 'give the Debian architecture, as in arch = "amd64"' : undefined;
}

const origin = {
  ...download,
  host: z.enum(HOSTS).optional(),
  target: z.string().optional(),
  with: z.array(z.strictObject(download).check(refusing(placeFault))).optional(),
};

export const originSchema = z.strictObject(origin).check(refusing(placeFault));

const GIT_KEYS = ['git', 'commit', 'hash', 'host', 'target', 'with'];
const FOLDER_KEYS = ['folder', 'exclude', 'host', 'target'];

function extraKeyFault(table: object, keys: readonly string[], kind: string): string | undefined {
  for (const key in table) if (!keys.includes(key)) return `${kind} takes no \`${key}\``;
  return undefined;
}

const recipeOrigin = z.strictObject({
  ...origin,
  hash: hashSchema.optional(),
  folder: z.string().min(1).optional(),
  exclude: z.array(z.string().min(1)).optional(),
  git: z.string().refine(gitAddressKind, GIT_ADDRESSES).optional(),
  commit: z.string().regex(COMMIT, 'a commit is all of its 40 or 64 hex digits, in lower case').optional(),
});

function recipeOriginFault(given: z.output<typeof recipeOrigin>): string | undefined {
  if (given.folder !== undefined) return extraKeyFault(given, FOLDER_KEYS, 'a `folder`');
  const { exclude, git, commit, hash, file } = given;
  if (git !== undefined) {
    const lacking = commit === undefined ? 'give the `commit`, which `git ls-remote` prints' : undefined;
    return extraKeyFault(given, GIT_KEYS, 'a `git` origin') ?? lacking;
  }
  if (commit !== undefined) return '`commit` is for a `git` origin';
  const misplaced = placeFault(given);
  if (misplaced) return misplaced;
  if (!hash && !file) return 'give the `hash` of the download';
  return exclude && '`exclude` is for a `folder`; [build] has one for archives';
}

/** In a recipe an origin may also be a local folder or a commit. Those and a local file need no hash. */
export const recipeOriginSchema = recipeOrigin.check(refusing(recipeOriginFault));
