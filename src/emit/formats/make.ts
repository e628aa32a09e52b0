import { type Environment, onWindows, programPath, programPaths } from '../environment.ts';
import { flagsOf } from '../flags.ts';
import { commandLine } from '../launcher-text.ts';
import { programVariables } from '../variables.ts';
import { makeRebuild } from './make-rebuild.ts';

export function tspkgMk(environment: Environment): string {
  const { root, target } = environment;
  const { cflags, ldflags, libs } = flagsOf(environment);
  const words = (all: readonly string[]) => makeText(commandLine(all, onWindows(environment)));
  const programs = programPaths(environment, programVariables(environment));
  return `# The toolchain and libraries for ${target.name}. Include it after any line of yours that sets CC.
TSPKG_TARGET := ${target.name}
TSPKG_ROOT := ${makeText(root)}
TSPKG_GNU_TRIPLE := ${target.gnu}
TSPKG_EXEC := ${words([programPath(environment, `${target.name}-exec`)])}
TSPKG_CFLAGS := ${words(cflags)}
TSPKG_LDFLAGS := ${words(ldflags)}
TSPKG_LIBS := ${words(libs)}

${programs.map(([name, path]) => `export ${name} := ${words([path])}`).join('\n')}

# The flags join yours in each recipe. Set here, they would defeat a later \`CFLAGS ?=\` and be lost to a \`CFLAGS =\`.
ifeq ($(filter 3.81,$(MAKE_VERSION)),)
${appended('private ')}
else
${appended('')}
endif
${onWindows(environment) ? '' : `\n${makeRebuild(environment)}`}`;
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
