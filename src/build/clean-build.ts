import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { composeInto } from '../emit/compose.ts';
import { type Environment, programPath } from '../emit/environment.ts';
import { type Allowance, confine } from '../sandbox/confine.ts';
import type { HostPrograms } from '../sandbox/host-files.ts';
import type { Step, StepContext } from '../step/step.ts';
import type { Toolchain } from '../step/toolchain.ts';
import type { Store } from '../store/store.ts';
import { asOnTarget, type Emulator, emulatorFor } from './as-on-target.ts';
import { filesUnder } from './find-files.ts';
import { linkHostPrograms } from './host-programs.ts';
import { type Build, EPOCH_SECONDS, type Folders, type Job } from './job.ts';
import { withSharedAsArchive } from './libraries/shared-as-archive.ts';

/** Sets up all that a build can see: an environment with its dependencies, a PATH, and a few variables. */
export async function cleanBuild(context: StepContext, job: Job, folders: Folders): Promise<Build> {
  const { store, jobs } = context.session;
  const { libraries, tools, spec } = job;
  const compilers = await withCxxAsNeeded(context, job);
  const { path, first, programs } = searchPath(store, job, folders);
  const place = { root: folders.deps, pathOf: ({ key }: Step) => store.linkPath(key), compileFlags: [] };
  const emulator = spec.emulate ? await emulatorFor(context, job, compilers.layout(place).runtimeRoot) : undefined;
  const running = emulator ? asOnTarget(compilers, folders, first, emulator) : compilers;
  const toolchain = spec.libraries ? withSharedAsArchive(running, folders) : running;
  const compileFlags = [...codeFlags(job), ...prefixMaps(store, job, folders), ...(spec.cflags ?? [])];
  const environment = await composeInto(store, folders.deps, { toolchain, libraries, tools, compileFlags });
  const wrapper = await confine(context, job.hostToolchain, allowance(store, job, programs, emulator));
  const variables = {
    PATH: path,
    ...compilerVariables(job, environment),
    ...(spec['host-cc'] ? await hostCompiler(store, job, folders) : {}),
    SOURCE_DATE_EPOCH: String(EPOCH_SECONDS),
    ZERO_AR_DATE: '1',
  };
  return {
    ...job,
    folders,
    environment,
    note: context.note,
    run: ([command = '', ...args], { cwd = folders.project, env, parallel } = {}) =>
      context.exec(command, args, {
        cwd,
        env: { ...variables, ...(parallel ? { MAKEFLAGS: jobs.makeflags } : {}), ...env, ...spec.env },
        wrapper,
      }),
  };
}

/** Position-independent, so that users can link it into anything, and in sections that the linker can drop. */
function codeFlags({ toolchain: { target } }: Job): string[] {
  return [...(target.os === 'linux' ? ['-fPIC'] : []), '-ffunction-sections', '-fdata-sections'];
}

/** The work folder may lie in the store, and the last map that fits wins. */
function prefixMaps(store: Store, { toolchain }: Job, { work }: Folders): string[] {
  const parts = [...toolchain.parts, ...Object.values(toolchain.lazyParts)];
  return [...parts.map(({ key, name }) => [store.linkPath(key), name]), [work, '.']].map(
    ([from, to]) => `-ffile-prefix-map=${from}=${to}`,
  );
}

/**
 * Build systems probe for C++ even where they compile none. Unless the library or one that it needs is written in it,
 * `c++` is `cc` and the runtime is out of reach. So no probe builds it, or depends on whether the store has it.
 */
async function withCxxAsNeeded(context: StepContext, { toolchain, spec, libraries }: Job): Promise<Toolchain> {
  const { store } = context.session;
  const pcFiles = libraries.flatMap(({ step }) => [
    ...filesUnder(join(store.linkPath(step.key), 'lib/pkgconfig')).values(),
  ]);
  const runtime = toolchain.lazyParts['c++'];
  if (!runtime) return toolchain;
  if (spec.cxx || pcFiles.some((file) => /-l(std)?c\+\+/.test(readFileSync(file, 'utf8')))) {
    await context.need(runtime);
    return toolchain;
  }
  return {
    ...toolchain,
    layout(place) {
      const absent = join(place.root, 'no-c++');
      const layout = toolchain.layout({
        ...place,
        pathOf: (step) => (step.key === runtime.key ? absent : place.pathOf(step)),
      });
      const cc = layout.launchers.find(({ name }) => name === 'cc');
      const launchers = layout.launchers.map((launcher) => {
        const same = launcher.name === 'c++' && cc ? { ...cc, name: 'c++' } : launcher;
        return { ...same, needs: same.needs?.filter(({ key }) => key !== runtime.key) };
      });
      return { ...layout, launchers };
    },
  };
}

function searchPath(store: Store, { recipe, spec, tools }: Job, { work, deps }: Folders) {
  const [first, host] = [join(work, 'bin'), join(work, 'host')];
  const declared = [
    ...(spec['host-programs'] ?? []),
    ...(spec.style === 'meson' ? ['python3'] : []),
    ...tools.flatMap(({ hostPrograms = [] }) => hostPrograms),
  ];
  const programs = linkHostPrograms(host, declared, `${recipe.name} ${recipe.version}`);
  mkdirSync(first);
  // $(MAKE) is the name that make was started by, and a launcher would start it by a path that may have spaces.
  const make = tools.find(({ commands }) => commands.includes('make'));
  if (make) symlinkSync(join(store.linkPath(make.step.key), 'bin', 'make'), join(first, 'make'));
  return { path: [first, join(deps, 'bin'), host].join(':'), first, programs };
}

function allowance(
  store: Store,
  { toolchain, hostToolchain, libraries, tools }: Job,
  programs: HostPrograms,
  emulator: Emulator | undefined,
): Allowance {
  const partsOf = ({ parts, lazyParts }: Toolchain) => [...parts, ...Object.values(lazyParts)];
  const own = partsOf(hostToolchain);
  const run = [...partsOf(toolchain), ...tools.map(({ step }) => step)];
  const foreign = run.some(({ kind, key }) => kind === 'unpack' && !own.some((part) => part.key === key));
  const steps = [...own, ...run, ...libraries.map(({ step }) => step)];
  const trees = [...steps.map(({ key }) => store.linkPath(key)), ...(emulator?.files ?? [])];
  return { trees, host: { ...programs, foreign: foreign || emulator !== undefined } };
}

/** Programs go by their plain names, since some libraries compile their compiler's name into themselves. */
function compilerVariables({ spec, profile }: Job, { commands }: Environment): Record<string, string> {
  const programs = { CC: 'cc', CXX: 'c++', AR: 'ar', RANLIB: 'ranlib', NM: 'nm', PKG_CONFIG: 'pkg-config' };
  // Each build system unquotes CFLAGS in its own way. What needs quotes reaches the compiler through its launcher alone.
  const flags = [...profile.cflags, ...(spec.cflags ?? []).filter((flag) => /^[\w@%+=:,./-]+$/.test(flag))].join(' ');
  return {
    ...Object.fromEntries(Object.entries(programs).filter(([, name]) => commands.includes(name))),
    CFLAGS: flags,
    CXXFLAGS: flags,
    ...(spec.ldflags ? { LDFLAGS: spec.ldflags.join(' ') } : {}),
  };
}

async function hostCompiler(store: Store, { hostToolchain }: Job, { work }: Folders): Promise<Record<string, string>> {
  const host = await composeInto(store, join(work, 'native'), { toolchain: hostToolchain, libraries: [], tools: [] });
  const cc = programPath(host, 'cc');
  return { CC_FOR_BUILD: cc, BUILD_CC: cc, CC_BUILD: cc, CPP_FOR_BUILD: `${cc} -E` };
}
