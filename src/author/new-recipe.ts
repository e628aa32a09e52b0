import { existsSync, statSync } from 'node:fs';
import { basename, join, relative, resolve } from 'node:path';
import { errorMessage, TspkgError } from '../base/errors.ts';
import { task } from '../base/events.ts';
import { hashFile } from '../base/hash-file.ts';
import { encodeText, PLAIN_TEXT } from '../base/text/decode.ts';
import { filesUnder } from '../build/find-files.ts';
import { downloadUrl } from '../fetch/http.ts';
import { allowedKinds } from '../fetch/source.ts';
import { unpack } from '../fetch/unpack.ts';
import type { ProjectOptions } from '../install/options.ts';
import { describeDownload } from '../model/origin.ts';
import { findProject, MANIFEST } from '../model/project-folder.ts';
import { nameSchema, versionSchema } from '../model/recipe/schema.ts';
import { type Manifest, parseManifest, readManifest } from '../project/manifest.ts';
import { saveFiles } from '../project/save.ts';
import { type Session, withSession } from '../store/session.ts';
import { draftRecipe } from './draft-recipe.ts';

export interface NewRecipeOptions extends ProjectOptions {
  readonly name?: string;
  readonly version?: string;
}

/** Starts a recipe from an archive, its address, or a folder, among the project's recipes. Returns its name and folder. */
export async function newRecipe(from: string, options: NewRecipeOptions = {}) {
  const cwd = resolve(options.cwd ?? '.');
  const root = findProject(cwd);
  const manifest = root ? readManifest(root) : parseManifest(cwd, '', PLAIN_TEXT);
  const isUrl = /^https?:\/\//.test(from);
  const path = resolve(cwd, from);
  if (!isUrl && !existsSync(path)) throw new TspkgError('usage', `there is no archive or folder \`${from}\``);
  const { name, version } = identify(isUrl ? from.replace(/[?#].*/s, '') : path, options);
  const { recipes, edited } = recipesFolder(manifest);
  const folder = resolve(manifest.root, recipes, name);
  if (existsSync(join(folder, 'recipe.toml'))) {
    throw new TspkgError('recipe-exists', `${relative(cwd, folder)} already holds a recipe`, {
      hint: 'pick another --name',
    });
  }
  const local = relative(folder, path).replaceAll('\\', '/');
  const { origin, files } = await withSession(options, async (session) => {
    if (isUrl) return examine(session, { url: from }, await download(session, from));
    if (statSync(path).isFile()) return examine(session, { file: local }, path);
    return { origin: { folder: local }, files: [...filesUnder(path).keys()] };
  });
  const drafts = Object.entries(draftRecipe({ name, version, origin, files }))
    .filter(([file]) => !existsSync(join(folder, file)))
    .map(([file, text]) => [relative(manifest.root, join(folder, file)), Buffer.from(text)]);
  saveFiles(manifest.root, {
    ...Object.fromEntries(drafts),
    ...(edited && { [MANIFEST]: encodeText(edited, manifest.style) }),
  });
  return { name, folder };
}

/** `libfoo-1.2.tar.gz`, Debian's `libfoo_1.2.orig.tar.xz`, and a forge's `libfoo/archive/refs/tags/v1.2.tar.gz`. */
function identify(place: string, given: NewRecipeOptions): { name: string; version: string } {
  const stem = basename(place).replace(/(\.orig)?(\.tar)?\.(gz|tgz|xz|bz2|zst|zip|tar)$/, '');
  const [, before = stem, number] = /^(?:(.*?)[-_])??v?(\d+\.\d[\w.+~-]*|\d+)$/.exec(stem) ?? [];
  const project = /([^/]+)\/(?:-\/)?archive\//.exec(place)?.[1];
  const name = (given.name ?? (before === stem && number ? project : before) ?? '').toLowerCase();
  const version = given.version ?? number ?? '0';
  for (const [option, value, schema] of [
    ['name', name, nameSchema],
    ['version', version, versionSchema],
  ] as const) {
    const [issue] = schema.safeParse(value).error?.issues ?? [];
    if (issue)
      throw new TspkgError('usage', `\`${value}\` is not a valid ${option}`, {
        details: [issue.message],
        hint: `give one with --${option}`,
      });
  }
  return { name, version };
}

/** The first folder of recipes that the manifest names. Where it names none, its new text. */
function recipesFolder({ data, toml: { text } }: Manifest): { recipes: string; edited?: string } {
  const named = [data.recipes ?? []].flat().find((entry) => !entry.startsWith('npm:'));
  if (named) return { recipes: named.replaceAll('\\', '/') };
  if (data.recipes !== undefined) {
    throw new TspkgError('usage', `\`recipes\` in ${MANIFEST} names no folder`, {
      hint: 'add one to that list, as in "recipes"',
    });
  }
  // A key of the top table must come before the first header. Comments at the top stay there.
  return { recipes: 'recipes', edited: text.replace(/^(\s*#.*\n)*/, '$&recipes = "recipes"\n') };
}

async function download({ workspace, report, signal, offline }: Session, url: string): Promise<string> {
  const title = describeDownload({ url, hash: '' });
  const refusal = (reason: string) => new TspkgError('no-origin', `cannot fetch ${title}`, { details: [reason] });
  if (offline || !allowedKinds().includes('url'))
    throw refusal(offline ? 'tspkg is offline' : 'not allowed by TSPKG_ORIGINS');
  const file = join(workspace.temporary(), basename(title));
  await task(report, 'download', title, (progress) => downloadUrl(url, file, { signal, progress })).catch((cause) => {
    throw signal.aborted ? cause : refusal(errorMessage(cause));
  });
  return file;
}

async function examine({ workspace, signal }: Session, place: Record<string, string>, archive: string) {
  const folder = workspace.temporary();
  await unpack(archive, folder, { signal, dates: false });
  const paths = [...filesUnder(folder).keys()];
  const top = paths[0]?.match(/^[^/]*\//)?.[0];
  const hasTop = top !== undefined && paths.every((path) => path.startsWith(top));
  const origin = { ...place, hash: await hashFile(archive, 'sha256:'), ...(hasTop ? {} : { strip: 0 }) };
  return { origin, files: hasTop ? paths.map((path) => path.slice(top.length)) : paths };
}
