import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { filesUnder } from '../find-files.ts';
import { type Build, PREFIX } from '../job.ts';
import { chooseLibraries, isForDevelopment, NOT_A_LIBRARY } from './names.ts';
import { place, tolerate } from './place.ts';

const INSTALL_RULE = /file\(INSTALL DESTINATION "([^"]*)" TYPE (\w+)((?:"(?:\\.|[^"\\])*"|[^")])*)\)/g;

/** Builds the wanted libraries of a configured CMake project, and runs the install rules that are for headers. */
export async function cmakeLibraries(build: Build, wanted: readonly string[]): Promise<void> {
  const { folders, run } = build;
  const rules = [...filesUnder(folders.build)]
    .filter(([path]) => path.endsWith('cmake_install.cmake'))
    .flatMap(([, file]) => [...readFileSync(file, 'utf8').matchAll(INSTALL_RULE)])
    .map(([text, destination = '', type = '', rest = '']) => ({
      text,
      type,
      destination: destination.replace(new RegExp(`^(\\$\\{CMAKE_INSTALL_PREFIX\\}|${PREFIX})/*`), ''),
      made: [...rest.matchAll(/"([^"]*)"/g)].flatMap(([, file = '']) =>
        file.startsWith(`${folders.work}/`) ? file : [],
      ),
    }));
  const { stdout } = await run([
    'sh',
    '-c',
    'ninja -C "$0" -t targets all | grep -v "\\.o\\(bj\\)\\?: "',
    folders.build,
  ]);
  const targets = [...stdout.matchAll(/^(.+): (\S+)$/gm)].map(([, path = '', rule = '']) => ({ path, rule }));
  const goalOf = (file: string) =>
    targets.find(({ path }) => [file, relative(folders.build, file)].includes(path))?.path;
  const installed = rules.flatMap(({ type, made }) => (/^(STATIC|SHARED)_LIBRARY$/.test(type) ? made : []));
  const linked = targets.flatMap(({ path, rule }) =>
    /_(STATIC|SHARED)_LIBRARY_LINKER/.test(rule) && !NOT_A_LIBRARY.test(path) ? path : [],
  );
  // A project may have no install rules, or only for some of its libraries.
  const others = installed.length > 0 ? wanted.filter((name) => name !== '*') : wanted;
  const libraries = new Map([
    ...chooseLibraries(linked, others),
    ...chooseLibraries(
      installed.flatMap((file) => goalOf(file) ?? []),
      wanted,
    ),
  ]);
  if (libraries.size > 0) await run(['ninja', '-C', folders.build, ...libraries.values()], { parallel: true });

  const kept = rules.filter(
    ({ type, destination }) => ['FILE', 'DIRECTORY'].includes(type) && isKept(destination, wanted),
  );
  const generated = kept.flatMap(({ made }) => made.flatMap((file) => (existsSync(file) ? [] : (goalOf(file) ?? []))));
  if (generated.length > 0)
    await tolerate(run(['ninja', '-C', folders.build, '-k0', ...generated], { parallel: true }));
  const script = join(folders.work, 'install-headers.cmake');
  const lines = kept.map(({ text }) => text.replace('file(INSTALL', '$& OPTIONAL'));
  writeFileSync(script, [`set(CMAKE_INSTALL_PREFIX ${PREFIX})`, ...lines].join('\n'));
  build.note('install');
  await run(['cmake', '-P', script], { env: { DESTDIR: folders.destdir } });
  for (const [name, path] of libraries) place(build, `lib/lib${name}.a`, resolve(folders.build, path));
}

/** A package with no library is there for its data. */
function isKept(destination: string, wanted: readonly string[]): boolean {
  return wanted.length === 0 || ['', '.'].includes(destination) || isForDevelopment(destination);
}
