import * as z from 'zod';
import { type Download, normalHash } from './origin.ts';
import { HOSTS } from './target/host.ts';

export const hashSchema = z
  .string()
  .refine(normalHash, 'a hash is `sha256:` and 64 hex digits, or `sha512-` and base64 as npm prints it')
  .overwrite((text) => normalHash(text) ?? text);

export const urlSchema = z.string().regex(/^https?:\/\/\S+$/, 'an address begins with http:// or https://');

export const debianNameSchema = z.string().regex(/^[a-z0-9][a-z0-9+.-]*$/, 'not a valid Debian name');

const innerPath = z.string().regex(/^\w[\w.+-]*(\/\w[\w.+-]*)*$/, 'must be a path that stays inside');

const download = {
  hash: hashSchema,
  url: urlSchema.optional(),
  npm: z
    .string()
    .regex(/^(@[\w][\w.-]*\/)?[\w][\w.-]*@\d[\w.+-]*$/, 'write the package and its exact version: name@1.2.3')
    .optional(),
  apt: debianNameSchema.optional(),
  deb: debianNameSchema.optional(),
  suite: debianNameSchema.optional(),
  arch: debianNameSchema.optional(),
  file: z.string().min(1).optional(),
  member: innerPath.optional(),
  into: innerPath.optional(),
  strip: z.int().min(0).optional(),
};

function checkPlace({ url, npm, apt, deb, file, suite, arch }: Partial<Download>, context: z.RefinementCtx): void {
  if ([url, npm, apt, deb, file].filter(Boolean).length !== 1)
    context.addIssue('give one of url, npm, apt, deb or file');
  if ((apt || deb) && !suite) context.addIssue('give the Debian suite, as in suite = "trixie"');
  if (deb && !arch) context.addIssue('give the Debian architecture, as in arch = "amd64"');
}

const origin = {
  ...download,
  host: z.enum(HOSTS).optional(),
  target: z.string().optional(),
  with: z.array(z.strictObject(download).superRefine(checkPlace)).optional(),
};

export const originSchema = z.strictObject(origin).superRefine(checkPlace);

/** In a recipe an origin may also be a local folder, and a local one needs no hash. */
export const recipeOriginSchema = z
  .strictObject({
    ...origin,
    hash: hashSchema.optional(),
    folder: z.string().min(1).optional(),
    exclude: z.array(z.string().min(1)).optional(),
  })
  .superRefine(({ folder, exclude, ...rest }, context) => {
    if (folder === undefined) {
      checkPlace(rest, context);
      if (!rest.hash && !rest.file) context.addIssue('give the `hash` of the download');
      if (exclude) context.addIssue('`exclude` is for a `folder`; [build] has one for archives');
    } else {
      const extra = Object.keys(rest).find((key) => !['host', 'target'].includes(key));
      if (extra) context.addIssue(`a \`folder\` takes no \`${extra}\``);
    }
  });
