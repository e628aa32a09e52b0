import { readFileSync, statSync } from 'node:fs';
import { join, posix, relative } from 'node:path';
import { filesUnder } from '../find-files.ts';
import { type Build, PREFIX } from '../job.ts';
import { chooseLibraries, isForDevelopment } from './names.ts';
import { place, tolerate } from './place.ts';

/** Builds the wanted libraries of a configured Meson project, and installs them with their headers. */
export async function mesonLibraries(
  build: Build,
  wanted: readonly string[],
  env: Readonly<Record<string, string>>,
): Promise<void> {
  const { folders, run } = build;
  const plan = JSON.parse(readFileSync(join(folders.build, 'meson-info/intro-installed.json'), 'utf8'));
  const installs = Object.entries<string>(plan)
    // The others are links, which it lists by name.
    .filter(([file]) => file.startsWith('/'))
    .map(([file, to]) => ({ file, path: posix.relative(PREFIX, to) }))
    .filter(({ path }) => !path.startsWith('..'));
  const libraries = chooseLibraries(
    installs.flatMap(({ file, path }) => (path.startsWith('lib/') ? file : [])),
    wanted,
  );
  const ninja = (files: readonly string[], ...options: string[]) =>
    run(['ninja', '-C', folders.build, ...options, ...files.map((file) => relative(folders.build, file))], {
      env,
      parallel: true,
    });
  if (libraries.size > 0) await ninja([...libraries.values()]);
  const kept = installs.filter(
    ({ path }) => isForDevelopment(path) || (wanted.length === 0 && path.startsWith('share/')),
  );
  const stats = (file: string) => statSync(file, { throwIfNoEntry: false });
  const generated = kept.flatMap(({ file }) => (stats(file) ? [] : file));
  if (generated.length > 0) await tolerate(ninja(generated, '-k0'));
  build.note('install');
  for (const { file, path } of kept) {
    if (stats(file)?.isFile()) place(build, path, file);
    else for (const [name, inner] of filesUnder(file)) place(build, posix.join(path, name), inner);
  }
  for (const [name, file] of libraries) place(build, `lib/lib${name}.a`, file);
}
