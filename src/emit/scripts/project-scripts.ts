import { shellQuote } from '../../base/text/shell.ts';
import type { Step } from '../../step/step.ts';
import type { Toolchain } from '../../step/toolchain.ts';
import type { Store } from '../../store/store.ts';
import type { Environment } from '../environment.ts';
import { type BinProgram, shLauncher } from '../launcher-text.ts';
import { ownFolderSearch } from '../pkg-config.ts';
import { plainPrograms } from '../programs.ts';
import { beforeCmake } from './cmake-launcher.ts';
import { FOR_BUILD, forBuildLaunchers, HOST_FOLDER, yieldToHostGcc } from './host-programs.ts';
import { HOST_COMPILERS_AWK, MAKE_HOST_COMPILERS } from './make-host-compilers.ts';
import { beforeMake, SUB_MAKE, subMake } from './make-launcher.ts';
import { MAKE_REFRESH, makeRefresh } from './make-refresh.ts';
import { beforeMeson } from './meson-launcher.ts';
import { standIns } from './stand-ins.ts';

/** What a project's environment has beyond that of a library's build, whose PATH and variables hold nothing foreign. */
export function projectScripts(store: Store, shim: string, environment: Environment, hostToolchain: Toolchain) {
  const { root } = environment;
  const host = hostCompiler(store, shim, `${root}/${HOST_FOLDER}`, hostToolchain);
  const files = {
    ...host.files,
    ...forBuildLaunchers(root, host),
    ...standIns(root),
    ...(environment.commands.includes('make') && {
      'bin/gmake': `#!/bin/sh\n. ${shellQuote(`${root}/bin/make`)}\n`,
    }),
    [MAKE_REFRESH]: makeRefresh(environment),
    [MAKE_HOST_COMPILERS]: HOST_COMPILERS_AWK,
    [SUB_MAKE]: subMake(root),
  };
  return { files, links: host.links };
}

/** A program of a project's environment, with what its launcher must do first. */
export function withPrelude(program: BinProgram, { root, target }: Environment): BinProgram {
  switch (program.name) {
    case 'make':
      return { ...program, prelude: beforeMake(root) };
    case 'cmake':
    case 'ctest':
      return { ...program, prelude: beforeCmake(root) };
    case 'meson':
      return { ...program, prelude: beforeMeson(root) };
    case 'pkg-config':
    case 'pkgconf':
      return { ...program, env: {}, prelude: ownFolderSearch(root, target) };
    default:
      if (!/^(as|ld(\.\w+)?)$/.test(program.name)) return program;
      return { ...program, prelude: [yieldToHostGcc(program.name), program.prelude ?? []].flat().join('\n') };
  }
}

/** tspkg's compiler for the host, laid out in a folder of the environment. Its parts come on first use. */
function hostCompiler(store: Store, shim: string, root: string, toolchain: Toolchain) {
  const pathOf = (step: Step) => store.linkPath(step.key);
  const layout = toolchain.layout({ root, pathOf, compileFlags: [] });
  const programs = plainPrograms({ store, shim, root, toolchain, layout, tools: [], pkgConfig: {} });
  const launchers = programs.filter(({ name }) => FOR_BUILD.includes(name));
  const below = (entries: [string, string][]) =>
    Object.fromEntries(entries.map(([path, value]) => [`${HOST_FOLDER}/${path}`, value]));
  return {
    commands: launchers.map(({ name }) => name),
    bring: toolchain.parts.map(
      (step) =>
        `[ -e ${shellQuote(pathOf(step))} ] || ${shellQuote(shim)} provision ${step.key} </dev/null >&2 || exit`,
    ),
    files: below([
      ...launchers.map((program): [string, string] => [`bin/${program.name}`, shLauncher(program)]),
      ...Object.entries(layout.files),
    ]),
    links: below(Object.entries(layout.links ?? {})),
  };
}
