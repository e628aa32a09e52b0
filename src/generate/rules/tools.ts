// What a build lacks of programs and macros.
import type { Draft } from '../draft.ts';
import { append, type DraftRule, prepareWith } from './rule.ts';

const TOOLS = {
  bison: /\b(bison|yacc)\b/i,
  flex: /\bf?lex\b/i,
  gperf: /\bgperf\b/i,
  nasm: /\b[ny]asm\b/i,
  m4: /\bm4(:| not|' not| in| is)/,
  binutils:
    /\b(nm|objcopy|strip|size)(: |' |" )(command )?not found|for (nm|objcopy|strip)\.\.\. no\nconfigure: error|_LTX_preloaded_symbols/,
  'binutils-inspect': /\b(readelf|objdump)\b|\b(strings|addr2line|c\+\+filt)(: |' )(command )?(not found|No such file)/,
  tic: /\b(tic|infocmp)(: |' )(command )?(not found|No such file)/,
  pkgconf: /pkg-?config(\b.{0,20}not found| \(missing)/i,
  'glib-tools':
    /\b(glib-(mkenums|genmarshal)|glib_(mkenums|genmarshal)|gdbus.codegen|AM_(PATH_)?GLIB_\w+|GLIB_GSETTINGS)\b/,
  'glib-compile': /\bglib.compile.(resources|schemas)\b/,
  xsltproc: /\bxsltproc(: | not|' not)/,
  'autoconf-archive': /macro: AX_|\bAX_\w+\(/,
};

const HOST_PROGRAMS = { perl: /\bperl\b/i, python3: /\bpython(3|interp)?\b/i, bash: /\bbash\b/, gzip: /\bgzip\b/ };

/** Those that every host has, beyond what each build gets. */
const UTILITY_NAMES =
  `base64 cksum du fmt getopt gunzip hostname link md5sum mkfifo nice nproc patch pr printenv rev sha1sum
  sha256sum sha512sum shuf stat sum sync tac tar timeout truncate unexpand unlink whoami xz yes zcat`.split(/\s+/);

const UTILITIES = new RegExp(
  `(?<![\\w.-])(${UTILITY_NAMES.join('|')})'?:? (?:command )?(?:not found|No such file)`,
  'g',
);

/** Programs that a configure script may insist on, and that only manuals, tests and translations need. */
const FOR_EXTRAS =
  /\b(xsltproc|xmlto|doxygen|asciidoc\w*|a2x|help2man|makeinfo|pod2man|rst2man|sphinx-build|pandoc|scdoc|msgfmt|msgmerge|xgettext|groff|nroff|git)\b/gi;

export const needsTool: DraftRule = ({ draft, complaint, isUsable }) => {
  const has = draft.recipe().build?.tools ?? [];
  const names = matching(TOOLS, complaint).filter((name) => !has.includes(name) && isUsable(name));
  return append(draft, 'tools', names) && `with ${names.join(' and ')}`;
};

export const needsHostProgram: DraftRule = ({ draft, complaint }) => {
  const utilities = [...complaint.matchAll(UTILITIES)].map(([, name = '']) => name);
  const checked = /^checking for .*\n(?:.*\n){0,6}configure: error: /m.exec(complaint)?.[0].split('\n')[0] ?? '';
  utilities.push(...UTILITY_NAMES.filter((name) => checked.endsWith(` ${name}... no`)));
  const names = [...new Set([...matching(HOST_PROGRAMS, complaint), ...utilities])];
  return append(draft, 'host-programs', names) && `with the host's ${names.join(' and ')}`;
};

export const wantsToolOfExtras: DraftRule = ({ draft, complaint }) => {
  if (draft.system.style !== 'autotools' || !complaint.includes('configure: error')) return undefined;
  const names = [...new Set(complaint.match(FOR_EXTRAS)?.map((name) => name.toLowerCase()))];
  const answers = names.flatMap((name) => [
    ...['path', 'prog'].map((kind) => `ac_cv_${kind}_${name.toUpperCase().replace('-', '_')}=true`),
    ...draft.switches.flatMap((each) => (each.name === `with-${name}` ? `--with-${name}=true` : [])),
  ]);
  return append(draft, 'args', answers) && `without ${names.join(' and ')}`;
};

export const needsRegenerating: DraftRule = ({ draft, complaint, code }) => {
  const isStale =
    code === 'patch-failed' ||
    /\b(aclocal|automake|autoconf)[\d.-]*'?:? (is missing|not found|command not)/.test(complaint);
  return isStale ? regenerate(draft) : undefined;
};

/** An old configure script may trip over today's shell. Debian's own build makes it anew. */
export const withNewConfigure: DraftRule = ({ draft, output }) => {
  const hasTripped = /^\.\/(configure|config\.status): (line )?\d+: (shift|syntax error)/im.test(output);
  return hasTripped ? regenerate(draft) : undefined;
};

/** Today's autotools may refuse an old project. The build still fails if a patch then has no effect. */
export const withShippedConfigure: DraftRule = ({ draft, output }) => {
  if (!/^autoreconf: error/m.test(output) || !draft.project.files.includes('configure')) return undefined;
  draft.lessons.build.autoreconf = false;
  return 'with the configure script that it ships';
};

function regenerate(draft: Draft): string | undefined {
  if (
    draft.system.style !== 'autotools' ||
    draft.lessons.build.autoreconf === false ||
    draft.recipe().build?.autoreconf
  )
    return undefined;
  draft.lessons.build.autoreconf = true;
  return 'with its configure script generated anew';
}

export const wantsSeparateBuild: DraftRule = ({ draft, complaint }) => {
  const signs = /not be (built|configured|run) (in|from)|separate (build )?dir|in(side)? the source (dir|tree)/i;
  if (draft.system.style !== 'autotools' || !signs.test(complaint)) return undefined;
  draft.lessons.build['separate-build'] = true;
  return 'outside its source';
};

/** Where /bin/sh is bash, nobody notices that a script needs it. */
export const needsBash: DraftRule = ({ draft, output }) => {
  const hasTripped = /^\S*configure(\.lineno)?: \d+: .*(Syntax error|Bad substitution|\[\[: not found)/m.test(output);
  if (!hasTripped || draft.system.style !== 'autotools') return undefined;
  draft.lessons.build.configure = ['CONFIG_SHELL=/bin/bash', 'bash', './configure'];
  return append(draft, 'host-programs', ['bash']) && 'with bash for its configure script';
};

/** Some projects make a part of what autoreconf reads by a script of their own. It may then go on to fail. */
export const withOwnBootstrap: DraftRule = ({ draft, output }) => {
  const script = draft.project.files.find((path) => /^(autogen|bootstrap|buildconf)(\.sh|\.pl)?$/.test(path));
  if (!script || !/^auto(reconf|m4te): error|^(aclocal|automake): error/m.test(output)) return undefined;
  const runner = script.endsWith('.pl') ? 'perl' : 'bash';
  append(draft, 'host-programs', [runner]);
  return (
    prepareWith(draft, 'sh', '-c', 'NOCONFIGURE=1 "$@" || true', 'sh', runner, `./${script}`) &&
    `with its own ${script}`
  );
};

/** A config.h.in that was written by hand has names that autoheader knows nothing of. */
export const keepsOwnHeader: DraftRule = ({ draft, complaint }) => {
  if (!/autoheader failed/.test(complaint)) return undefined;
  draft.lessons.build.env = { ...draft.lessons.build.env, AUTOHEADER: 'true' };
  return 'with the template of config.h that it ships';
};

/** The source has the macro, in a folder that only its autogen.sh or Debian's rules name to aclocal. */
export const hidesMacro: DraftRule = ({ draft, output }) => {
  const { files, read } = draft.project;
  const prepare = draft.lessons.build.prepare ?? [];
  const macros = [...output.matchAll(/undefined macro: (\w+)|line \d+: `\s*(\w+)\(/g)].map(([, a, b]) => a ?? b);
  const defines = (path: string) => macros.some((name) => new RegExp(`AC_DEFUN\\(\\[?${name}\\b`).test(read(path)));
  const hidden = files.filter((path) => /\/[^/]+\.m4$/.test(path) && defines(path) && !prepare.flat().includes(path));
  if (hidden.length === 0) return undefined;
  prepareWith(draft, 'sh', '-c', 'cat -- "$@" >>acinclude.m4', 'sh', ...hidden);
  return `with the macros of ${hidden.join(' and ')}`;
};

/** Such a macro comes with the library that it looks for. By custom, its third argument is for when that is absent. */
export const lacksMacro: DraftRule = ({ draft, complaint }) => {
  const macros = [...complaint.matchAll(/undefined macro: (\w*(?:PATH|CHECK|PROG|DOC)\w*)/g)].map(
    ([, name = '']) => name,
  );
  const define = `printf '\\nAC_DEFUN([%s], [m4_default([$3], [:])])\\n' "$0" >>acinclude.m4`;
  const macro = macros.find((name) => prepareWith(draft, 'sh', '-c', define, name));
  return macro && `as if ${macro} had found nothing`;
};

function matching(table: Readonly<Record<string, RegExp>>, text: string): string[] {
  return Object.entries(table).flatMap(([name, pattern]) => (pattern.test(text) ? name : []));
}
