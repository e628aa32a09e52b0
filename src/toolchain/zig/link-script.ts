import { join } from 'node:path';
import { shellQuote } from '../../base/text/shell.ts';
import type { Launcher } from '../../step/toolchain.ts';
import { LISTS_ARE_LINES, SPLIT_WORDS } from '../common/response-file.ts';
import type { Paths } from './platform.ts';

const SCRIPT = 'etc/ld.sh';

export const SHELL = process.platform === 'win32' ? 'sh' : '/bin/sh';

/** The names by which build files ask for the C++ runtime. */
export const CXX_LIBRARIES = ['c++', 'stdc++', 'c++abi', 'supc++'];

/**
 * A linker's options, each with the shell that acts on it. A key lists the spellings and then names the values, which
 * the shell finds in `$v` and `$w`. As in GNU ld, a long name takes one dash or two, and a value may follow `=`, or
 * directly where the name is one letter.
 */
export type LinkOptions = Readonly<Record<string, string>>;

/** The action of an option that changes nothing here. */
export const IGNORE = ':';

/** What every one of these linkers takes. */
const COMMON: LinkOptions = {
  '-o -output FILE': 'out=$v',
  '-L -library-path FOLDER': 'folders=$folders$IFS$v',
  '-l -library NAME': 'input "-l$v"',
  '-whole-archive': 'whole=w',
  '-no-whole-archive': 'whole=-',
  '-Bstatic -static -dn -non_shared': 'static=s',
  '-Bdynamic -dy -call_shared': 'static=-',
  '-push-state': 'saved=$whole$static',
  '-pop-state': 'whole=${saved%?} static=${saved#?}',
  '-dependency-file FILE': 'dependencies=$v',
  '-v -V': 'version; answered=1',
  '-version': 'version; exit',
  // They search every archive again and again, and refuse an undefined symbol, unasked.
  '-start-group -end-group -( -) -no-undefined -as-needed -no-as-needed -stats': IGNORE,
};

export interface FrontEnd {
  /** Shell that sets the defaults, and defines the function `version`. */
  readonly start: string;
  readonly options: LinkOptions;
  /** Shell for an option `$a` that is not in the table. Default: an error, which build scripts' probes rely on. */
  readonly unknown?: string;
  /** The files that `-lNAME` may mean, best first, with `$name` in them. Only the static ones count when `static=s`. */
  readonly libraries: {
    readonly shared: readonly string[];
    readonly static: readonly string[];
    /** A command that prints another spelling of `$name`, for when none is found. */
    readonly respell?: string;
  };
  /** Shell that adds `$file`, and that which adds every member of it. */
  readonly input: { readonly plain: string; readonly whole: string };
  /** Shell that runs the real linker, `$zig`, on `$args`, unquoted. */
  readonly finish: string;
}

const HELPERS = `${LISTS_ARE_LINES}
args= inputs= files= folders= out= dependencies= answered= whole=- static=-
fail() { printf 'ld: error: %s\\n' "$1" >&2; exit 1; }
add() { args=$args$IFS$*; }
input() { inputs=$inputs$IFS$whole$static$1; }`;

const WRITE_DEPENDENCIES = String.raw`[ -z "$dependencies" ] || printf '%s\n' "$out:" $files |
  sed 's/[ #]/\\&/g; s/[$]/$$/g; $!s/$/ \\/' >"$dependencies" || exit`;

const REFUSE = `fail "unknown argument '$a'"`;

/**
 * The `ld` of a target for which Zig has no linker that takes a compiler's options as they come: a POSIX shell script
 * that translates them. It brings the C++ runtime when a link first names it.
 */
export function linkScript(paths: Paths, frontEnd: FrontEnd): { launcher: Launcher; files: Record<string, string> } {
  const when = CXX_LIBRARIES.map((name) => `-l${name}`).concat('-l:libc++.a');
  return {
    launcher: { name: 'ld', command: [SHELL, join(paths.root, SCRIPT)], needs: [paths.cxxStep], when },
    files: { [SCRIPT]: scriptText(paths, frontEnd) },
  };
}

export function withCommonOptions({ options }: FrontEnd): LinkOptions {
  return { ...COMMON, ...options };
}

/** They are searched after the caller's. */
export function ownLibraryFolders({ root, sysroot, cxxLib }: Paths): string[] {
  return [join(root, 'lib'), cxxLib, join(sysroot, 'lib')];
}

function scriptText(paths: Paths, frontEnd: FrontEnd): string {
  const { start, unknown = REFUSE, libraries, input, finish } = frontEnd;
  const options = withCommonOptions(frontEnd);
  const arms = Object.entries(options).map(([key, action]) => caseArms(key, action, unknown));
  const help = Object.keys(options).map((key) => shellQuote(`  ${key.replace(/(?<=^| )-(?=\S\S)/g, '--')}`));
  return `${HELPERS}
${searchFunction(libraries)}
zig=${shellQuote(paths.zig)}
${start}
while [ $# -gt 0 ]; do
  a=$1 o=$1
  shift
  case $a in --?*) o=\${a#-} ;; esac
  case $o in
    -help) printf '%s\\n' 'Usage: ld [options] file...' 'Options:' ${help.join(' ')}; exit ;;
    ${[...arms.flatMap((arm) => arm.whole), ...arms.flatMap((arm) => arm.joined)].join('\n    ')}
    @*) [ -r "\${a#@}" ] || fail "cannot read \${a#@}"; set -- $(${SPLIT_WORDS} <"\${a#@}") "$@" ;;
    -*) ${unknown} ;;
    *) input "$a" ;;
  esac
done
[ -n "$inputs" ] || { [ -n "$answered" ] && exit; fail 'no input files'; }
for place in ${ownLibraryFolders(paths).map(shellQuote).join(' ')}; do folders=$folders$IFS$place; done
for entry in $inputs; do
  file=\${entry#??}
  case $file in -l*) search "\${file#-l}" "$entry" || fail "unable to find library $file" ;; esac
  files=$files$IFS$file
  case $entry in w*) ${input.whole} ;; *) ${input.plain} ;; esac
done
${WRITE_DEPENDENCIES}
${finish}
`;
}

function caseArms(key: string, action: string, unknown: string): { whole: string[]; joined: string[] } {
  const words = key.split(' ');
  const names = words.filter((word) => word.startsWith('-'));
  const count = words.length - names.length;
  if (count === 0) return { whole: [`${names.map(shellQuote).join('|')}) ${action} ;;`], joined: [] };
  const take = `[ $# -ge ${count} ] || fail "$a: missing argument"; v=$1 w=$2; shift ${count}`;
  const long = names.filter((name) => name.length > 2).map((name) => `${name}=*`);
  const letters = names.filter((name) => name.length === 2);
  return {
    whole: [
      `${names.map(shellQuote).join('|')}) ${take}; ${action} ;;`,
      ...(long.length > 0 ? [`${long.join('|')}) v=\${a#*=}; ${action} ;;`] : []),
    ],
    // Without the test, an unknown `--orphan-handling` would be taken for `-o rphan-handling`.
    joined: letters.map(
      (name) => `${name}*) if [ "$a" = "$o" ]; then v=\${a#${name}}; ${action}; else ${unknown}; fi ;;`,
    ),
  };
}

/** `search NAME ENTRY` sets `file` to the library. */
function searchFunction(libraries: FrontEnd['libraries']): string {
  const list = (patterns: readonly string[]) => patterns.map((pattern) => `"${pattern}"`).join(' ');
  return `search() {
  name=$1
  case $name in ${CXX_LIBRARIES.join('|')}) name=c++ ;; esac
  case $2 in
    ??-l:*) set -- "\${name#:}" ;;
    ?s*) set -- ${list(libraries.static)} ;;
    *) set -- ${list(libraries.shared)} ;;
  esac
  for place in $folders; do
    for candidate do [ -f "$place/$candidate" ] && file=$place/$candidate && return; done
  done
  ${libraries.respell ? `other=$(${libraries.respell}); [ "$other" != "$name" ] && search "$other" "$entry"` : 'return 1'}
}`;
}
