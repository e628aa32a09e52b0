import { chmodSync, constants, copyFileSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { clearArchiveStamps } from '../binary/archive.ts';
import { type Files, filesUnder, matcher, pick } from './find-files.ts';
import { type Folders, type Job, PREFIX } from './job.ts';
import { refuseLinksOut } from './refuse-links-out.ts';
import { recipeError } from './spec.ts';

const MANUALS = /^(share\/)?(man|doc|gtk-doc|info|locale)\/|\.la$/;
const LIBRARY_PARTS = /^(include|lib|share)\//;
const LICENSE_NAME = /^((un)?licen[cs]e|copying|copyright|notice)[^/]*(\/[^/]+)?$/i;

/** Copies what the build installed, and what the recipe picks, to `out`. Links become copies, which every host can hold. */
export function gatherResult(job: Job, folders: Folders, out: string, trees: string): void {
  const { recipe, spec } = job;
  const files = new Map(
    [...installed(job, folders), ...picked(job, folders)].map(([path, file]) => [usualPlace(path), file]),
  );
  for (const [place, original] of Object.entries(spec.copy ?? {})) {
    const originals = pick(files, original);
    if (originals.size === 0)
      throw recipeError(recipe, `copies \`${original}\`, which the build did not install`, listing(files));
    const intoFolder = place.endsWith('/');
    if (originals.size > 1 && !intoFolder)
      throw recipeError(recipe, `copies several files to \`${place}\``, 'end a folder with /');
    for (const [name, file] of originals) files.set(posix.join(place, intoFolder ? name : ''), file);
  }
  const removed = spec.remove?.length ? matcher(spec.remove) : () => undefined;
  const isTool = recipe.kind === 'tool';
  const kept = [...files].filter(
    ([path]) =>
      !removed(path) && !MANUALS.test(path) && (isTool || (LIBRARY_PARTS.test(path) && !isOtherForm(path, job, files))),
  );
  const all = [...kept, ...licenses(job, folders)];
  if (spec.style !== 'prebuilt') refuseLinksOut(job, all, [folders.work, trees]);
  for (const [path, file] of all) {
    const copy = join(out, path);
    mkdirSync(dirname(copy), { recursive: true });
    // Some Makefiles ask ar to keep dates, with its U.
    const archive = path.endsWith('.a') && spec.style !== 'prebuilt' ? readFileSync(file) : undefined;
    if (archive && clearArchiveStamps(archive)) writeFileSync(copy, archive);
    else copyFileSync(file, copy, constants.COPYFILE_FICLONE);
    // npm's archives keep no executable bits.
    const runs = isTool && (path.startsWith('bin/') || (statSync(file).mode & 0o100) !== 0);
    chmodSync(copy, runs ? 0o755 : 0o644);
  }
}

function installed({ spec }: Job, { project, destdir }: Folders): Files {
  if (spec.style !== 'prebuilt') return filesUnder(join(destdir, PREFIX), destdir);
  return spec.install ? new Map() : filesUnder(project);
}

function picked({ spec, recipe }: Job, { project, build }: Folders): Files {
  if (!spec.install) return new Map();
  const made = new Map([...filesUnder(project), ...filesUnder(build)]);
  const entries = Object.entries(spec.install).flatMap(([folder, patterns]) =>
    patterns.flatMap((pattern) => {
      const files = [...pick(made, pattern)];
      if (files.length === 0) throw recipeError(recipe, `installs \`${pattern}\`, which matches no file`);
      return files.map(([name, file]) => [posix.join(folder, name), file] as const);
    }),
  );
  return new Map(entries);
}

function usualPlace(path: string): string {
  return path.replace(/^lib64\//, 'lib/').replace(/^share\/pkgconfig\//, 'lib/pkgconfig/');
}

/** Vendors ship a library in both forms, and only the one that was asked for is kept. */
function isOtherForm(path: string, { spec, linkage }: Job, files: Files): boolean {
  if (spec.style !== 'prebuilt') return false;
  const stemOf = (each: string) => /^(.*?)(\.so(\.\d+)*|(\.\d+)*\.dylib|\.dll\.a|\.dll)$/.exec(each)?.[1];
  if (linkage === 'static') return files.has(`${stemOf(path)}.a`);
  return [...files.keys()].some((each) => `${stemOf(each)}.a` === path);
}

function licenses({ spec, recipe }: Job, { source, project }: Folders): Files {
  const all = filesUnder(source);
  const usual = (files: Files) => [...files].filter(([path]) => LICENSE_NAME.test(path) && !/\.[ch](pp)?$/.test(path));
  const named = spec.licenses?.flatMap((pattern) => {
    const match = matcher([pattern]);
    const files = [...all].filter(([path]) => match(path));
    if (files.length === 0) throw recipeError(recipe, `names the licence \`${pattern}\`, which matches no file`);
    return files;
  });
  const found = named ?? [...usual(all), ...(project === source ? [] : usual(filesUnder(project)))];
  return new Map(found.map(([path, file]) => [`share/licenses/${recipe.name}/${path.replaceAll('/', '-')}`, file]));
}

function listing(files: Files): string {
  const names = [...files.keys()].filter((path) => !MANUALS.test(path));
  return `it installed ${names.slice(0, 20).join(', ') || 'nothing'}${names.length > 20 ? ', ...' : ''}`;
}
