import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { flagsOf } from '../../emit/flags.ts';
import { compileInBatches } from '../batches.ts';
import { type Files, filesUnder, matcher } from '../find-files.ts';
import { type Build, PREFIX } from '../job.ts';
import { recipeError } from '../spec.ts';

const CXX_FILE = /\.(cc|cpp|cxx|c\+\+|C)$/;

/** Compiles a list of files into one archive, or into a tool's programs. */
export async function buildSources(build: Build): Promise<void> {
  const { spec, folders, recipe, run } = build;
  const files = filesUnder(folders.project);
  const shared = sourcesIn(build, files, spec.sources ?? []);
  const programs = Object.entries(spec.programs ?? {}).map(([name, own]) => ({
    name,
    own: sourcesIn(build, files, own),
  }));
  const all = [...new Set([...shared, ...programs.flatMap(({ own }) => own)])];
  if (all.length === 0 && !spec.install && !spec.headers)
    throw recipeError(recipe, 'has the sources style, but no `sources`');
  const objectOf = await compile(build, all);
  const [bin, lib] = ['bin', 'lib'].map((name) => join(folders.destdir, PREFIX, name)) as [string, string];
  for (const folder of [bin, lib]) mkdirSync(folder, { recursive: true });
  if (shared.length > 0 && (spec.library || programs.length === 0)) {
    const archive = join(lib, `lib${spec.library ?? recipe.name.replace(/^lib(?=.)/, '')}.a`);
    await run(['ar', 'qcsD', archive, ...shared.map(objectOf)], { cwd: folders.build });
  }
  const suffix = build.toolchain.target.os === 'windows' ? '.exe' : '';
  const linker = spec.cxx ? 'c++' : 'cc';
  const { libs } = flagsOf(build.environment);
  for (const { name, own } of programs) {
    const objects = [...new Set([...own, ...shared])].map(objectOf);
    await run([linker, '-o', join(bin, name + suffix), ...objects, ...libs, ...(spec.ldflags ?? [])], {
      cwd: folders.build,
    });
  }
}

function sourcesIn({ recipe }: Build, files: Files, patterns: readonly string[]): string[] {
  const found = patterns.flatMap((pattern) => {
    const match = matcher([pattern]);
    const paths = [...files.keys()].filter((path) => match(path) === path);
    if (paths.length === 0) throw recipeError(recipe, `compiles \`${pattern}\`, which matches no file`);
    return paths;
  });
  return [...new Set(found)];
}

/** Returns the name of a source's object in the build folder. Sources of one name may lie in several folders. */
async function compile(build: Build, sources: string[]) {
  const { spec, profile, folders, environment, run, note } = build;
  mkdirSync(folders.build);
  const objectOf = (path: string) => `${sources.indexOf(path)}-${path.replace(/.*\/|\.\w+$/g, '')}.o`;
  const level = spec.cflags?.filter((flag) => flag.startsWith('-O')) ?? [];
  const flags = [...profile.cflags, ...level, ...new Set(environment.modules.flatMap(({ cflags }) => cflags))];
  let done = 0;
  const onDone = (count: number) => {
    done += count;
    note(`compile, ${done}/${sources.length}`);
  };
  for (const compiler of ['cc', 'c++']) {
    const units = sources
      .filter((path) => CXX_FILE.test(path) === (compiler === 'c++'))
      .map((path) => ({
        source: path.startsWith('-') ? `./${path}` : path,
        object: join(folders.build, objectOf(path)),
      }));
    const left = await compileInBatches(build, [compiler, ...flags], units, { cwd: folders.project, onDone });
    await Promise.all(
      left.map(({ source, object }) => run([compiler, ...flags, '-c', source, '-o', object]).then(() => onDone(1))),
    );
  }
  return objectOf;
}
