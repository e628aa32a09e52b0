import { TspkgError } from '../base/errors.ts';
import type { Target } from '../model/target/target.ts';
import { readMakeText, UNKNOWN } from './make-text.ts';

/** What `debian/rules` says of how to configure a source. */
export interface Rules {
  readonly system?: 'autotools' | 'cmake' | 'meson' | 'make';
  readonly subdir?: string;
  readonly args: readonly string[];
  readonly cflags: readonly string[];
}

const SYSTEMS = { autoconf: 'autotools', cmake: 'cmake', meson: 'meson', makefile: 'make' } as const;

const CPUS: Partial<Record<Target['family'], string>> = {
  x86_64: 'amd64',
  x86: 'i386',
  aarch64: 'arm64',
  mips: 'mipsel',
  ppc64: 'ppc64el',
};

/** The smallest build that the rules offer. */
const PROFILES = 'cross nocheck nodoc noinsttest nopython noperl noruby nojava nolua nogir noudeb nobiarch nocil';

/** Debian's name for a target's CPU. */
export function debianCpu({ family }: Target): string {
  return CPUS[family] ?? family;
}

/** Reads the rules for a target. Nothing in them is run, so an argument that a command computes is left out. */
export function readRules(text: string | undefined, target: Target, title: string): Rules {
  if (!text || text.includes(UNKNOWN) || !/^[^\t#=\n]+:|^-?include\s/m.test(text)) {
    throw new TspkgError('bad-rules', `cannot read debian/rules of ${title}`, {
      details: [text === undefined ? 'there is no such file' : 'it is not a makefile'],
      hint: 'try another release with --suite, or write a recipe with `tspkg recipe new`',
    });
  }
  const cpu = debianCpu(target);
  const { value, commands } = readMakeText(text, {
    DEB_HOST_ARCH: cpu === 'arm' ? `arm${target.floatAbi === 'hard' ? 'hf' : 'el'}` : cpu,
    DEB_HOST_ARCH_CPU: cpu,
    DEB_HOST_ARCH_OS: target.os,
    DEB_HOST_ARCH_BITS: String(target.bits),
    DEB_HOST_ARCH_ENDIAN: target.endian,
    DEB_HOST_GNU_TYPE: target.gnu,
    DEB_HOST_MULTIARCH: UNKNOWN,
    DEB_BUILD_OPTIONS: 'nocheck nodoc',
    DEB_BUILD_PROFILES: PROFILES,
    CURDIR: UNKNOWN,
  });
  const all = commands.map((command) => command.text).join('\n');
  const helpers = all.match(/\bdh(_auto_configure)? .*/g)?.join(' ') ?? '';
  const named =
    /(?:--buildsystem[= ]|\s-S ?)([a-z]+)/.exec(helpers)?.[1] ??
    /\bcmake\.mk|(?<=\s)cmake(?=\s+-)/.exec(text)?.[0].slice(0, 5);
  const subdir = /(?:--sourcedir(?:ectory)?[= ]|\bdh(?:_auto_configure)? (?:(?!-- ).)*?-D ?)([\w./+-]+)(?=\s|$)/.exec(
    helpers,
  )?.[1];
  // Where the rules build several flavours, the first is the usual one.
  const configures = commands.filter(({ goal, text }) => !/indep|udeb/.test(goal) && !/udeb/.test(text));
  const [call = ''] = configures.flatMap(
    ({ text }) => /(?:dh_auto_configure\b.*? -- |\/configure |\b(?:cmake|meson) )(.*)/.exec(text)?.[1] ?? [],
  );
  const args = shellWords(`${call} ${value('DEB_CONFIGURE_EXTRA_FLAGS')} ${value('DEB_CMAKE_EXTRA_FLAGS')}`);
  const flags = ['CPPFLAGS', 'CFLAGS'].flatMap((name) =>
    shellWords(`${value(`DEB_${name}_MAINT_APPEND`)} ${value(name)}`),
  );
  return {
    system: Object.entries(SYSTEMS).find(([name]) => name === named)?.[1],
    subdir: subdir?.replace(/^\.\/?|\/$/g, '') || undefined,
    args: args.filter((word) => /^(--[a-z]|-D\w)/.test(word)),
    cflags: flags.filter((flag) =>
      /^-(D(?!_FORTIFY|_TIME_BITS)\w+(=\w+)?|f(common|wrapv|no-strict-aliasing|signed-char))$/.test(flag),
    ),
  };
}

/** The words of one command, without those that hold something unknown. */
function shellWords(text: string): string[] {
  const words = text.split(/;|&&|\|\|/, 1)[0]?.match(/(?:"[^"]*"|'[^']*'|[^\s"'])+/g) ?? [];
  return words
    .filter((word) => !word.includes(UNKNOWN) && !word.includes('`'))
    .map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'));
}
