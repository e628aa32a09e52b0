import { readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { filesUnder } from '../find-files.ts';
import { type Build, PREFIX } from '../job.ts';
import { chooseLibraries, isForDevelopment, NOT_A_LIBRARY, wantedName } from './names.ts';
import { isArchive, NO_LEFTOVERS, place, tolerate } from './place.ts';

/** Where a Makefile that knows no `PREFIX` installs to. */
const OTHER_PREFIXES = /^(usr\/local|usr|tspkg)\//;

const MOST_FOLDERS = 3;

/**
 * A hand-written Makefile cannot be asked what it makes. So all of it is built as far as that goes, and the failure of
 * a program or a manual does not count.
 */
export async function makeLibraries(build: Build, wanted: readonly string[], make: readonly string[]): Promise<void> {
  const { folders, spec, run } = build;
  const places = (spec['build-dirs'] ?? ['.']).map((folder) => join(folders.project, folder));
  const made = () => {
    const files = [...filesUnder(folders.source)].filter(
      ([path]) => wantedName(path, wanted) && !NOT_A_LIBRARY.test(path),
    );
    return chooseLibraries(
      files.flatMap(([path, file]) => (isArchive(file) ? join(folders.source, path) : [])),
      wanted,
    );
  };
  const attempt = async (cwd: string, goals: readonly string[] = []) => {
    const command = [...make, NO_LEFTOVERS, '-k', ...goals];
    // Such Makefiles are often wrong about what may run at once.
    return (await tolerate(run(command, { cwd, parallel: true }))) && tolerate(run(command, { cwd }));
  };
  const [first] = wanted;
  const isMissing = () => first !== undefined && (first === '*' ? made().size === 0 : !made().has(first));
  let failure: unknown;
  for (const cwd of places) failure = (await attempt(cwd, spec.goals)) ?? failure;
  // The top Makefile may never get to the library's own folder.
  for (const cwd of first && !spec['build-dirs'] && isMissing() ? foldersNaming(folders.project, first) : []) {
    if (!isMissing()) break;
    await attempt(cwd);
    if (!isMissing()) places.splice(0, places.length, cwd);
  }
  if (failure && isMissing()) throw failure;
  const before = made();

  build.note('install');
  const stage = join(folders.work, 'stage');
  const staged = [...filesUnder(folders.source)].some(
    ([path, file]) => /makefile|\.(mk|mak|inc|rules)$|Make\.\w+$/i.test(path) && readFileSync(file).includes('DESTDIR'),
  );
  const where = staged ? [`DESTDIR=${stage}`] : ['PREFIX', 'prefix'].map((name) => `${name}=${stage}${PREFIX}`);
  const goals = spec['install-goals'] ?? ['install'];
  for (const cwd of goals.length > 0 ? places : [])
    await tolerate(run([...make, '-i', '-k', ...where, ...goals], { cwd }));
  for (const [path, file] of filesUnder(stage, stage)) {
    const inPrefix = path.replace(OTHER_PREFIXES, '').replace(/^lib(64|\/[\w-]+-linux-\w+)\//, 'lib/');
    const usual = inPrefix.endsWith('.pc') ? `lib/pkgconfig/${posix.basename(inPrefix)}` : inPrefix;
    if (isForDevelopment(usual) || (wanted.length === 0 && usual.startsWith('share/'))) place(build, usual, file);
  }
  // With errors ignored, an archive may have been made of those objects that did compile.
  for (const [name, file] of failure ? before : made()) place(build, `lib/lib${name}.a`, file);
}

/** The few nearest folders whose Makefile names a library. */
function foldersNaming(project: string, library: string): string[] {
  const found = [...filesUnder(project)].filter(
    ([path, file]) =>
      /\/(GNU)?[Mm]akefile$/.test(path) && !NOT_A_LIBRARY.test(path) && readFileSync(file).includes(`lib${library}`),
  );
  const rank = (path: string) => path.split('/').length - (/(^|\/)lib/.test(path) ? 2 : 0);
  const paths = found.map(([path]) => path).sort((a, b) => rank(a) - rank(b));
  return paths.slice(0, MOST_FOLDERS).map((path) => join(project, posix.dirname(path)));
}
