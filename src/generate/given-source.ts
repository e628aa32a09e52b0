import { existsSync, statSync } from 'node:fs';
import { copyFile } from 'node:fs/promises';
import { basename, join, relative, resolve } from 'node:path';
import { errorMessage, TspkgError } from '../base/errors.ts';
import { task } from '../base/events.ts';
import { pathsUnder } from '../base/files.ts';
import { hashFile } from '../base/hash-file.ts';
import { addBlob } from '../fetch/blob.ts';
import { pinGit } from '../fetch/git.ts';
import { downloadUrl } from '../fetch/http.ts';
import { hashFolder } from '../fetch/local-folder.ts';
import { allowedKinds, unpackSource } from '../fetch/source.ts';
import { unpack } from '../fetch/unpack.ts';
import { gitAddressKind } from '../model/git-address.ts';
import { describeDownload } from '../model/origin.ts';
import type { Catalog } from '../model/recipe/recipe.ts';
import { nameSchema, type OriginData, versionSchema } from '../model/recipe/schema.ts';
import type { Session } from '../store/session.ts';
import { catalogCandidates } from './candidates.ts';
import { Draft } from './draft.ts';
import { sourceFiles } from './sources-style.ts';
import { below, isBuildFile, type Survey, surveyOf, textOf, topFolderOf } from './survey.ts';

/** A source as a person names it: a folder, an archive, its address, or `git+URL#REF`. */
export interface GivenSource {
  readonly from: string;
  readonly cwd: string;
  readonly name?: string;
  readonly version?: string;
}

/** The name of the recipe for a source. */
export function nameOf(given: GivenSource): string {
  return checked('name', nameSchema, (given.name ?? identify(given).name ?? '').toLowerCase());
}

/** A source's name for messages. Over HTTP the user's name may be a token, so it goes with the password. */
export function publicName(from: string): string {
  return from.replace(/^((?:git\+)?https?:\/\/)[^/]*@/, '$1').replace(/^(git\+ssh:\/\/[^/:@]*):[^/]*@/, '$1@');
}

/** Fetches a source and drafts its recipe, for `folder`. */
export async function draftFrom(
  session: Session,
  given: GivenSource,
  folder: string,
  catalog: Catalog,
): Promise<Draft> {
  const name = nameOf(given);
  const { origin, survey } = await examine(session, given, folder);
  const version = checked(
    'version',
    versionSchema,
    given.version ?? identify(given).version ?? statedVersion(survey) ?? '0',
  );
  if (publicName(given.from) !== given.from) {
    const message = `the recipe of ${name} keeps the password of its address: take it out before you commit the recipe`;
    session.report({ type: 'warning', message });
  }
  const isHeaders = sourceFiles(survey.files).length === 0;
  return new Draft({
    name,
    head: { summary: name, license: 'NOASSERTION', versions: [{ version, origins: [origin] }] },
    survey,
    ...(isHeaders && { libraries: [] }),
    candidates: catalogCandidates(catalog, name),
    // The user's own code need have no licence.
    build: survey.files.some((path) => /^((un)?licen[cs]e|copying|copyright|notice)/i.test(path))
      ? {}
      : { licenses: [] },
  });
}

/** `libfoo-1.2.tar.gz`, Debian's `libfoo_1.2.orig.tar.xz`, and a forge's `libfoo/archive/refs/tags/v1.2.tar.gz`. */
function identify({ from, cwd }: GivenSource): { name?: string; version?: string } {
  const git = gitSpec(from);
  if (git) {
    const name = basename(resolve(cwd, git.address.replace(/[?].*|\/?\.git\/?$/gs, '').replace(/^.*:/s, '')));
    return {
      name,
      version: /^(?:\D*[-_/])?v?(\d+(?:[._]\d+)+[\w.+~-]*)$/.exec(git.ref ?? '')?.[1]?.replaceAll('_', '.'),
    };
  }
  const place = isUrl(from) ? from.replace(/[?#].*/s, '') : resolve(cwd, from);
  const stem = basename(place).replace(/(\.orig)?(\.tar)?\.(gz|tgz|xz|bz2|zst|zip|tar)$/, '');
  const [, before = stem, version] = /^(?:(.*?)[-_])??v?(\d+\.\d[\w.+~-]*|\d+)$/.exec(stem) ?? [];
  return { name: before === stem && version ? /([^/]+)\/(?:-\/)?archive\//.exec(place)?.[1] : before, version };
}

function statedVersion(survey: Survey): string | undefined {
  const text = textOf(survey, /^(CMakeLists\.txt|meson\.build|configure\.ac)$/);
  const [, ...found] =
    /\bproject\s*\([^)]*?\bversion[\s:'"]+(\d[\d.]*)|AC_INIT\([^,]*,\s*\[?(\d[\d.]*)/i.exec(text) ?? [];
  return found.find(Boolean);
}

function checked(option: string, schema: typeof nameSchema, value: string): string {
  const [issue] = schema.safeParse(value).error?.issues ?? [];
  if (!issue) return value;
  throw new TspkgError('usage', `\`${value}\` is not a valid ${option}`, {
    details: [issue.message],
    hint: `give one with --${option}`,
  });
}

function isUrl(from: string): boolean {
  return /^https?:\/\//.test(from);
}

function gitSpec(from: string): { address: string; ref?: string } | undefined {
  const [, address, ref] = /^git\+([^#]*)(?:#(.+)?)?$/s.exec(from) ?? [];
  return address === undefined ? undefined : { address, ref };
}

async function examine(
  session: Session,
  { from, cwd }: GivenSource,
  recipe: string,
): Promise<{ origin: OriginData; survey: Survey }> {
  const local = (path: string) => relative(recipe, path).replaceAll('\\', '/');
  const git = gitSpec(from);
  if (git) {
    const isPath = gitAddressKind(git.address) === 'path';
    const pin = await pinGit(session, isPath ? resolve(cwd, git.address) : git.address, git.ref);
    const folder = session.workspace.temporary();
    await unpackSource(session, { title: describeDownload(pin), origins: [pin] }, folder);
    return { origin: { ...pin, git: isPath ? local(pin.git) : pin.git }, survey: surveyOf(folder, pathsUnder(folder)) };
  }
  if (isUrl(from)) return examineArchive(session, { url: from }, await download(session, from));
  const path = resolve(cwd, from);
  if (!existsSync(path)) throw new TspkgError('usage', `there is no archive or folder \`${from}\``);
  if (statSync(path).isFile()) return examineArchive(session, { file: local(path) }, path);
  const files: string[] = [];
  hashFolder({ folder: path }, (file) => files.push(file));
  return { origin: { folder: local(path) }, survey: surveyOf(path, files) };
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

async function examineArchive(session: Session, place: { url: string } | { file: string }, archive: string) {
  const folder = session.workspace.temporary();
  const names: string[] = [];
  await unpack(archive, folder, {
    signal: session.signal,
    dates: false,
    filter: (path) => names.push(path) > 0 && isBuildFile(path),
  });
  const top = topFolderOf(names);
  const hash = await hashFile(archive, 'sha256:');
  // The build need not download it again.
  if ('url' in place) await addBlob(session, hash, basename(archive), (file) => copyFile(archive, file));
  const inner = top ? below(top, { folder, names }) : { folder, names };
  return { origin: { ...place, hash, ...(top ? {} : { strip: 0 }) }, survey: surveyOf(inner.folder, inner.names) };
}
