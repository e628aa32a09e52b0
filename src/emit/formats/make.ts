import { type Environment, isPlainPath, onWindows, programPath, programPaths } from '../environment.ts';
import { flagsOf } from '../flags.ts';
import { commandLine } from '../launcher-text.ts';
import { SUB_MAKE } from '../scripts/make-launcher.ts';
import { MAKE_REFRESH } from '../scripts/make-refresh.ts';
import { autoconfVariables, libtoolDefaults, programVariables } from '../variables.ts';
import { bindgenAdditions } from './bindgen.ts';
import { cmakeDefaults } from './cmake.ts';
import { FOR_BUILD_NAMES } from './for-build.ts';
import { sconsAdditions } from './scons.ts';

export function tspkgMk(environment: Environment): string {
  const { root, target } = environment;
  const { cflags, ldflags, libs } = flagsOf(environment);
  const words = (all: readonly string[]) => makeText(commandLine(all, onWindows(environment)));
  const programs = programPaths(environment, programVariables(environment));
  return `# The toolchain and libraries for ${target.name}. Include it after any line of yours that sets CC.
tspkg_file := $(lastword $(MAKEFILE_LIST))
TSPKG_TARGET := ${target.name}
TSPKG_ROOT := ${makeText(root)}
TSPKG_GNU_TRIPLE := ${target.gnu}
TSPKG_EXEC := ${words([programPath(environment, `${target.name}-exec`)])}
TSPKG_CFLAGS := ${words(cflags)}
TSPKG_LDFLAGS := ${words(ldflags)}
TSPKG_LIBS := ${words(libs)}

${programs.map(([name, path]) => `export ${name} := ${words([path])}`).join('\n')}
${assembler(environment)}
# The flags join yours in each recipe. Set here, they would defeat a later \`CFLAGS ?=\` and be lost to a \`CFLAGS =\`.
ifeq ($(filter 3.81,$(MAKE_VERSION)),)
${appended('private ')}
else
${appended('')}
endif

${nestedBuilds(environment)}
${onWindows(environment) ? '' : `\n${hostPrograms(environment)}\n\n${subMakes(environment)}\n\n${refresh(environment)}\n`}`;
}

/** For make's own rule. It is not exported, since to many configure scripts AS is nasm or the compiler. */
function assembler(environment: Environment): string {
  if (!environment.commands.includes('as')) return '';
  const path = makeText(commandLine([programPath(environment, 'as')], onWindows(environment)));
  return `ifeq ($(AS),as)\nAS := ${path}\nendif\n`;
}

function nestedBuilds(environment: Environment): string {
  const { root, target } = environment;
  const settings = { ...autoconfVariables(environment), PKG_CONFIG_LIBDIR: `${root}/lib/pkgconfig` };
  const additions = [cmakeDefaults, libtoolDefaults, sconsAdditions, bindgenAdditions].flatMap((of) => of(environment));
  return [
    "# A PKG_CONFIG_PATH from outside the environment is the host's.",
    'ifeq ($(origin PKG_CONFIG_PATH)$(findstring $(TSPKG_ROOT),$(PKG_CONFIG_LIBDIR)),environment)',
    'PKG_CONFIG_PATH :=',
    'endif',
    '',
    '# For the other build systems that a recipe may start.',
    ...Object.entries(settings).map(([name, value]) => `export ${name} := ${makeText(value)}`),
    ...additions.map(({ name, text, fallback }) => `export ${name} ${fallback ? '?=' : '+='} ${makeText(text)}`),
    // A CMake build folder sees later changes only through the project's link.
    'tspkg_cmake := $(wildcard $(dir $(tspkg_file))toolchain.cmake)',
    'ifneq ($(origin CMAKE_TOOLCHAIN_FILE),file)',
    'export CMAKE_TOOLCHAIN_FILE := $(if $(tspkg_cmake),$(abspath $(tspkg_cmake)),$(TSPKG_ROOT)/toolchain.cmake)',
    'endif',
    // Not exported: some configure scripts would put it in front of CC's whole path.
    ...(isPlainPath(root) && !onWindows(environment) ? [`CROSS_COMPILE ?= ${root}/bin/${target.gnu}-`] : []),
  ].join('\n');
}

/** Each is set unless the Makefile has chosen more than a default. */
function hostPrograms({ root }: Environment): string {
  const setting = ([variable, name]: readonly [string, string]) =>
    `ifeq ($(filter-out cc gcc c++ g++ $$(CC) $$(CXX),$(value ${variable})),)
export ${variable} := ${shellWord(`${root}/bin/${name}-for-build`)}
endif`;
  return `# The host's programs, for what the build itself runs.\n${FOR_BUILD_NAMES.map(setting).join('\n')}`;
}

function subMakes({ root }: Environment): string {
  return `# A Makefile that this one starts builds for the target too.
ifeq ($(findstring $(TSPKG_ROOT)/bin:,$(PATH)),)
export TSPKG_MAKE := $(MAKE_COMMAND)
MAKE := ${shellWord(`${root}/${SUB_MAKE}`)}
endif`;
}

function refresh({ root }: Environment): string {
  return `# What was built before the libraries last changed is built again.
ifneq ($(if $(MAKECMDGOALS),$(filter-out %clean,$(MAKECMDGOALS)),all),)
tspkg_refresh := ${shellWord(`${root}/${MAKE_REFRESH}`)}
tspkg_fault := $(shell $(tspkg_refresh) . '$(subst ','"'"',$(tspkg_file))')
$(if $(tspkg_fault),$(error $(tspkg_fault)))
endif`;
}

function shellWord(path: string): string {
  return makeText(commandLine([path], false));
}

function appended(modifier: string): string {
  const pairs = { CFLAGS: 'CFLAGS', CXXFLAGS: 'CFLAGS', LDFLAGS: 'LDFLAGS', LDLIBS: 'LIBS' };
  return Object.entries(pairs)
    .map(([name, ours]) => `%: ${modifier}override ${name} += $(TSPKG_${ours})`)
    .join('\n');
}

function makeText(text: string): string {
  return text.replaceAll('$', '$$$$').replace(/(\\*)#/g, '$1$1\\#');
}
