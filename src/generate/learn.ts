import { posix } from 'node:path';
import { NOT_A_LIBRARY } from '../build/libraries/names.ts';
import type { Target } from '../model/target/target.ts';
import { complaintIn, conditionsAt, placesOf } from './complaint.ts';
import type { Candidate, Draft } from './draft.ts';
import { muslRemedies } from './musl-gaps.ts';
import { readArg, type Switch } from './switches.ts';
import { stemOf, stemsIn } from './words.ts';

/** A build that failed. */
export interface Trial {
  readonly target: Target;
  /** The error's code. */
  readonly code: string;
  /** What the failed command printed, or else the error's own lines. */
  readonly output: string;
  /** Whether a library or a tool can be had for the target. */
  isUsable(name: string): boolean;
}

interface Case extends Trial {
  readonly draft: Draft;
  readonly complaint: string;
}

/** Changes the draft and says how, or leaves it and gives undefined. */
type Rule = (found: Case) => string | undefined;

const TOOLS = {
  bison: /\b(bison|yacc)\b/i,
  flex: /\bf?lex\b/i,
  gperf: /\bgperf\b/i,
  nasm: /\b[ny]asm\b/i,
  m4: /\bm4(:| not|' not| in| is)/,
  binutils: /\b(nm|objcopy|strip)(: |' |" )(command )?not found/,
  'binutils-inspect': /\b(readelf|objdump)\b/,
  pkgconf: /pkg-?config(\b.{0,20}not found| \(missing)/i,
  'glib-tools':
    /\b(glib-(mkenums|genmarshal)|glib_(mkenums|genmarshal)|gdbus.codegen|AM_(PATH_)?GLIB_\w+|GLIB_GSETTINGS)\b/,
  'autoconf-archive': /macro: AX_|\bAX_\w+\(/,
};

const HOST_PROGRAMS = { perl: /\bperl\b/i, python3: /\bpython(3|interp)?\b/i, bash: /\bbash\b/, gzip: /\bgzip\b/ };

/** Those that every host has, beyond what each build gets. */
const UTILITIES =
  /\b(stat|tac|du|base64|md5sum|sha1sum|sha256sum|cksum|getopt|tar|xz|sync)'?:? (?:command )?(?:not found|No such file)/g;

/** Programs that a configure script may insist on, and that only manuals, tests and translations need. */
const FOR_EXTRAS =
  /\b(xsltproc|xmlto|doxygen|asciidoc\w*|a2x|help2man|makeinfo|pod2man|rst2man|pandoc|scdoc|msgfmt|msgmerge|xgettext|groff|nroff|git)\b/gi;

const needsTool: Rule = ({ draft, complaint, isUsable }) => {
  const has = draft.recipe().build?.tools ?? [];
  const names = matching(TOOLS, complaint).filter((name) => !has.includes(name) && isUsable(name));
  return append(draft, 'tools', names) && `with ${names.join(' and ')}`;
};

const needsHostProgram: Rule = ({ draft, complaint }) => {
  const utilities = [...complaint.matchAll(UTILITIES)].map(([, name = '']) => name);
  const names = [...new Set([...matching(HOST_PROGRAMS, complaint), ...utilities])];
  return append(draft, 'host-programs', names) && `with the host's ${names.join(' and ')}`;
};

const wantsToolOfExtras: Rule = ({ draft, complaint }) => {
  if (draft.system.style !== 'autotools' || !complaint.includes('configure: error')) return undefined;
  const names = [...new Set(complaint.match(FOR_EXTRAS)?.map((name) => name.toUpperCase()))];
  const answers = names.flatMap((name) => [`ac_cv_path_${name}=true`, `ac_cv_prog_${name}=true`]);
  return append(draft, 'args', answers) && `without ${names.join(' and ').toLowerCase()}`;
};

const needsRegenerating: Rule = ({ draft, complaint, code }) => {
  const isStale =
    code === 'patch-failed' ||
    /\b(aclocal|automake|autoconf)[\d.-]*'?:? (is missing|not found|command not)/.test(complaint);
  if (!isStale || draft.system.style !== 'autotools' || draft.recipe().build?.autoreconf) return undefined;
  draft.lessons.build.autoreconf = true;
  return 'with its configure script generated anew';
};

/** The source has the macro, in a folder that only its autogen.sh or Debian's rules name to aclocal. */
const hidesMacro: Rule = ({ draft, output }) => {
  const { files, read } = draft.project;
  const prepare = draft.lessons.build.prepare ?? [];
  const macros = [...output.matchAll(/undefined macro: (\w+)|line \d+: `\s*(\w+)\(/g)].map(([, a, b]) => a ?? b);
  const defines = (path: string) => macros.some((name) => new RegExp(`AC_DEFUN\\(\\[?${name}\\b`).test(read(path)));
  const hidden = files.filter((path) => /\/[^/]+\.m4$/.test(path) && defines(path) && !prepare.flat().includes(path));
  if (hidden.length === 0) return undefined;
  draft.lessons.build.prepare = [...prepare, ['sh', '-c', 'cat -- "$@" >>acinclude.m4', 'sh', ...hidden]];
  return `with the macros of ${hidden.join(' and ')}`;
};

/** Such a macro comes with the library that it looks for. By custom, its third argument is for when that is absent. */
const lacksMacro: Rule = ({ draft, complaint }) => {
  const prepare = draft.lessons.build.prepare ?? [];
  const macros = [...complaint.matchAll(/undefined macro: (AM_PATH_\w+)/g)].map(([, name = '']) => name);
  const macro = macros.find((name) => !prepare.some((command) => command.includes(name)));
  if (!macro) return undefined;
  const define = `printf '\\nAC_DEFUN([%s], [m4_default([$3], [:])])\\n' "$0" >>acinclude.m4`;
  draft.lessons.build.prepare = [...prepare, ['sh', '-c', define, macro]];
  return `as if ${macro} had found nothing`;
};

const offersOption: Rule = ({ draft, complaint }) => {
  const offered = [...complaint.matchAll(/--(?:disable|without)-[\w-]+|-D[\w-]+=\w+/g)].flatMap(
    ([arg]) => readArg(arg) ?? [],
  );
  return turnOff(
    draft,
    draft.switches.filter(({ name }) => offered.some((each) => each.name === name && !each.on)).slice(0, 1),
  );
};

/** A setting of Debian's that was left out, and that the build asks for by name. Only a path in /etc holds on a device. */
const asksForSetting: Rule = ({ draft, complaint }) => {
  const words = complaint.split(/[^\w-]+/);
  const settings = (draft.brief.rules?.args ?? []).filter((arg) => {
    const [, name = ''] = /^(?:-D|(?=--with-))([\w-]+)(?::\w+)?=\/etc\//.exec(arg) ?? [];
    return name !== '' && words.includes(name);
  });
  return append(draft, 'args', settings) && `with ${settings.join(' ')}`;
};

const isInExtras: Rule = ({ draft, complaint }) => {
  const extra = placesOf(complaint, draft.project).findLast(
    ({ path }) => NOT_A_LIBRARY.test(path) && !path.endsWith('.cmake'),
  );
  const emptied = extra && draft.lessons.build.prepare?.every((command) => !command.includes(extra.path)) !== false;
  if (!emptied) return undefined;
  draft.lessons.build.prepare = [...(draft.lessons.build.prepare ?? []), ['cp', '/dev/null', extra.path]];
  return `without ${posix.dirname(extra.path)}/`;
};

const isUnderOption: Rule = ({ draft, complaint }) => {
  const conditions = placesOf(complaint, draft.project).flatMap(({ path, line }) =>
    conditionsAt(draft.project, path, line),
  );
  const isOn = ({ name, initial }: Switch) =>
    initial !== false || draft.recipe().build?.args?.some((arg) => readArg(arg)?.name === name);
  const named = conditions.flatMap((text) => {
    const words = text.replaceAll('-', '_').split(/\W+/);
    return draft.switches.filter((each) =>
      [each.name, `x${each.name}`].some((name) => words.includes(name.replaceAll('-', '_'))),
    );
  });
  return turnOff(
    draft,
    named
      .filter((each) => isOn(each) && !isOff(draft, each) && each.arg(false) && !/shared|static/i.test(each.name))
      .slice(0, 1),
  );
};

const needsOneOf =
  (isLinked: boolean): Rule =>
  ({ draft, complaint, isUsable }) => {
    const usable = unusedIn(draft, complaint).filter(({ name, linked }) => linked === isLinked && isUsable(name));
    // Of several that would do, as with TLS libraries, one is enough.
    return use(draft, usable.slice(0, /\bor\b|\beither\b/.test(complaint) ? 1 : undefined));
  };

const needsLibrary = needsOneOf(true);

/** What Debian's build of the library does not link is most often for a program, which an option may leave out. */
const needsOtherLibrary: Rule = (found) => {
  const { draft, complaint, isUsable } = found;
  const isNamed = unusedIn(draft, complaint).some(({ name }) => isUsable(name));
  const isDebians = draft.brief.rules !== undefined && complaint.includes('configure: error');
  return (isNamed && isDebians && withDefaults(found)) || needsOneOf(false)(found);
};

const namesOption: Rule = ({ draft, complaint }) => {
  const stems = subjectsOf(complaint).filter((stem) => !draft.ownStems().includes(stem));
  const named = draft.switches.filter(
    (each) => each.initial !== false && !isOff(draft, each) && stems.includes(subjectOf(each.name)),
  );
  return turnOff(
    draft,
    named.filter(({ name }) => !/shared|static/i.test(name)),
  );
};

const needsGlibc: Rule = ({ draft, complaint, target, isUsable }) => {
  if (target.libc !== 'musl') return undefined;
  const { musl } = draft.lessons;
  const remedies = muslRemedies(complaint);
  const dependencies = remedies.dependencies.filter((name) => !musl.dependencies.includes(name) && isUsable(name));
  const cflags = remedies.cflags.filter((flag) => !musl.cflags.includes(flag));
  musl.dependencies.push(...dependencies);
  musl.cflags.push(...cflags);
  return dependencies.length + cflags.length > 0 ? `with ${[...dependencies, ...cflags].join(' ')}` : undefined;
};

/** Code that GCC takes with a warning. An undeclared function is not among it: a call to one may lose half a pointer. */
const isTooStrict: Rule = ({ draft, output }) => {
  const lenient =
    /error: .*\[-W(incompatible-function-pointer-types|implicit-int|register|c\+\+11-narrowing|enum-constexpr-conversion|reserved-user-defined-literal)\]/g;
  const flags = [
    ...(/error: .*\[-Werror[,=]/.test(output) ? ['-w'] : []),
    ...[...output.matchAll(lenient)].map(([, name]) => `-Wno-${name}`),
    ...(/duplicate symbol/.test(output) ? ['-fcommon'] : []),
  ];
  return append(draft, 'cflags', flags) && `with ${[...new Set(flags)].join(' ')}`;
};

const needsCxx: Rule = ({ draft, complaint }) => {
  const signs =
    /'(c(std\w+|string|math|assert|limits)|[io]o?stream|sstream|string|vector|memory|map|new|algorithm|atomic|mutex|utility|exception|type_traits)' file not found|undefined symbol: (std::|operator |__cxa_|__gxx_|vtable)|C\+\+.{0,40}(compiler|support|preprocessor)/;
  if (!signs.test(complaint) || draft.recipe().build?.cxx) return undefined;
  draft.lessons.build.cxx = true;
  return 'as C++';
};

const looksForFile: Rule = ({ draft, output, target }) => {
  const path = /^checking for "?(\/[^\s"]+)"?\.\.\. configure: error: cannot check for file/m.exec(output)?.[1];
  if (!path) return undefined;
  const isThere = target.os === 'linux' && /^\/(dev\/(u?random|zero|null|ptmx|tty|std\w+)|proc\/self\/\w+)$/.test(path);
  const answer = `ac_cv_file_${path.replace(/\W/g, '_')}=${isThere ? 'yes' : 'no'}`;
  return append(draft, 'args', [answer]) && `with ${answer}`;
};

const lacksHeaders: Rule = ({ draft, code }) =>
  code === 'no-headers' ? append(draft, 'headers', draft.headers()) && 'with headers from its source' : undefined;

const lacksLibrary: Rule = ({ draft, code, complaint }) => {
  const { libraries = [] } = draft.recipe().build ?? {};
  const main = stemOf(libraries[0] ?? '');
  const own = draft.switches.filter(
    (each) => stemsIn(each.name).includes(main) && each.initial !== true && each.arg(true),
  );
  const [gate] = own
    .filter(({ name }) => !draft.lessons.switches.has(name))
    .sort((a, b) => a.name.length - b.name.length);
  if (code === 'no-library' && gate) {
    draft.lessons.switches.set(gate.name, true);
    return `with ${gate.arg(true)}`;
  }
  if (libraries.includes('*') || !/undefined symbol/.test(complaint)) return undefined;
  draft.lessons.build.libraries = [...libraries, '*'];
  return 'with all of its libraries';
};

const withDebiansLibraries: Rule = ({ draft, isUsable, complaint, code }) => {
  const isMissing =
    code === 'no-library' ||
    /not found|not find|undefined symbol|required|configure: error|CMake Error|ERROR/.test(complaint);
  const unused = draft.brief.candidates.filter((each) => each.linked && !draft.dependencies().includes(each));
  return isMissing
    ? use(
        draft,
        unused.filter(({ name }) => isUsable(name)),
      )
    : undefined;
};

const withDefaults: Rule = ({ draft }) => {
  const before = draft.recipe().build?.args?.join();
  draft.lessons.plain = true;
  return before === draft.recipe().build?.args?.join() ? undefined : "with more of the project's own defaults";
};

const withNextSystem: Rule = ({ draft }) => (draft.nextSystem() ? `in the ${draft.system.style} style` : undefined);

/** The narrowest remedy comes first, and doing without something comes before adding a library. */
const RULES = [
  ...[needsRegenerating, hidesMacro, isTooStrict, needsCxx, looksForFile, lacksHeaders, isInExtras, offersOption],
  ...[
    asksForSetting,
    needsTool,
    isUnderOption,
    wantsToolOfExtras,
    needsGlibc,
    needsLibrary,
    lacksMacro,
    needsHostProgram,
  ],
  ...[namesOption, needsOtherLibrary, lacksLibrary],
];

/** What is left to try when a failure names no remedy. */
const GUESSES = [withDefaults, withDebiansLibraries, withNextSystem];

/** Changes a draft in the way that a failure suggests, and says how. Or it names a library that is needed and cannot be had. */
export function learn(draft: Draft, trial: Trial): { change?: string; lacks?: string } {
  const complaint = trial.code === 'build-failed' ? complaintIn(trial.output) : trial.output;
  const before = JSON.stringify(draft.recipe());
  const firstOf = (rules: readonly Rule[]) => {
    for (const rule of rules) {
      const change = rule({ ...trial, draft, complaint });
      if (change && JSON.stringify(draft.recipe()) !== before) return change;
    }
    return undefined;
  };
  // No recipe brings modules for the host's interpreters, and further guesses would only take time.
  const isHopeless = /ERROR: python\w* is missing modules/.test(complaint);
  const change = firstOf(isHopeless ? [isInExtras, isUnderOption] : RULES);
  if (isHopeless) return { change };
  if (change) return { change };
  const lacks = unusedIn(draft, complaint).find(({ linked }) => linked)?.name;
  return lacks ? { lacks } : { change: firstOf(GUESSES) };
}

/** The candidates that a complaint names, and that the build does not have. */
function unusedIn(draft: Draft, complaint: string): Candidate[] {
  const stems = new Set(subjectsOf(complaint));
  const prefixes = [...complaint.matchAll(/undefined symbol: _*([A-Za-z\d]{3,}?)(?:_|[A-Z])/g)].map(([, prefix = '']) =>
    prefix.toLowerCase(),
  );
  const used = draft.dependencies();
  return draft.brief.candidates.filter(
    (each) =>
      !used.includes(each) &&
      each.stems.some((stem) => stems.has(stem) || (each.linked && prefixes.some((prefix) => stem.startsWith(prefix)))),
  );
}

/** The stems of what a complaint may be about. A compiler's quotes its source, so only a missing file counts there. */
function subjectsOf(complaint: string): string[] {
  const isConfiguring = /configure: error|CMake Error|ERROR: |undefined macro|syntax error near/.test(complaint);
  const files = [
    ...complaint.matchAll(
      /'(\S+)' file not found|unable to find library -l(\S+)|Package '?([\w.+-]+)'?,? (?:was not|required by|not) /g,
    ),
  ];
  const text = complaint.replace(
    /^Call Stack[\s\S]*?(?=^CMake|$(?![\s\S]))|^Consider adjusting[\s\S]*|\S*(CMakeLists\.txt|meson\.build):\d+/gm,
    '',
  );
  const words = isConfiguring
    ? text.replace(/ -l(?=\w)/g, ' ').split(/[^\w.+-]+/)
    : files.flatMap(([, ...names]) => names.join('').split('/'));
  return words.flatMap((word) => [stemOf(word), ...stemsIn(word.replace(/\.h$/, ''))]).filter(Boolean);
}

function subjectOf(option: string): string {
  return stemOf(option.replace(/^(.*?[-_])?(enable|with|use|build|have)[-_]|[-_]support$/gi, ''));
}

function matching(table: Readonly<Record<string, RegExp>>, text: string): string[] {
  return Object.entries(table).flatMap(([name, pattern]) => (pattern.test(text) ? name : []));
}

function append(
  draft: Draft,
  key: 'tools' | 'host-programs' | 'args' | 'cflags' | 'headers',
  words: readonly string[],
): true | undefined {
  const old = draft.lessons.build[key] ?? [];
  draft.lessons.build[key] = [...new Set([...old, ...words])];
  return words.some((word) => !old.includes(word)) || undefined;
}

function isOff(draft: Draft, { name, arg }: Switch): boolean {
  return draft.lessons.switches.has(name) || (draft.recipe().build?.args ?? []).includes(arg(false) ?? '');
}

function turnOff(draft: Draft, named: readonly Switch[]): string | undefined {
  const [main] = draft.brief.libraries ?? [];
  const switches = named.filter(({ name }) => main === undefined || subjectOf(name) !== stemOf(main));
  const args = switches.flatMap((each) => (isOff(draft, each) ? [] : (each.arg(false) ?? [])));
  for (const { name } of switches) if (!draft.lessons.switches.has(name)) draft.lessons.switches.set(name, false);
  return args.length > 0 ? `with ${args.join(' ')}` : undefined;
}

function use(draft: Draft, candidates: readonly Candidate[]): string | undefined {
  for (const candidate of candidates) {
    draft.uses.set(candidate.name, true);
    // An automatic feature stays off unless it is asked for.
    const [gate] = draft.switchesFor(candidate).sort((a, b) => a.name.length - b.name.length);
    if (gate?.initial === false) draft.lessons.switches.set(gate.name, true);
  }
  return candidates.length > 0 ? `with ${candidates.map(({ name }) => name).join(', ')}` : undefined;
}
