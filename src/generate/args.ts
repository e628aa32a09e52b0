import type { Brief, Candidate, Lessons } from './brief.ts';
import { type Survey, textOf } from './survey.ts';
import { readArg, type Switch } from './switches.ts';
import type { System } from './systems.ts';
import { stemOf, stemsIn } from './words.ts';

/** A draft, as far as its arguments follow from it. */
interface Configurable {
  readonly brief: Brief;
  readonly lessons: Lessons;
  readonly system: System;
  readonly project: Survey;
  readonly switches: readonly Switch[];
  dependencies(): Candidate[];
  switchesFor(candidate: Candidate): Switch[];
  ownStems(): string[];
}

/** The parts of a project that are no library. */
const EXTRAS =
  /^(tests?|testing|(unit|installed|modular)tests?|examples?|docs?|documentation|man|man(pages?|uals?)|demos?|samples?|bench|benchmarks?|fuzz(ers?|ing)?|doxygen|gtkdoc|sphinx|docbook|werror|nls|valgrind|coverage|lto|ipo)$/;
const BINDINGS =
  /^(bindings?|python|pywrap|java|jni|perl|ruby|tcl|php|csharp|mono|ocaml|guile|swig|fortran|introspection|gir|vapi|vala)$/;
const PROGRAMS = /^(tools?|utils?|utilities|programs?|progs|apps?|cli|executables?|binaries|frontend|daemon)$/;

/** What tspkg decides for every build. */
const RESERVED =
  /shared|static|^CMAKE_|^b_|^(enable|with)-(pic|pie|rpath|silent-rules|maintainer-mode|dependency-tracking|debug)$/i;

const COMMON_ARGS: Partial<Record<System['style'], string[]>> = {
  // A cross build cannot run these checks, and would take the C library for a broken one.
  autotools: ['ac_cv_func_malloc_0_nonnull=yes', 'ac_cv_func_realloc_0_nonnull=yes', 'ac_cv_func_memcmp_working=yes'],
  cmake: ['-DCMAKE_SKIP_RPATH=ON'],
  meson: ['-Dwerror=false', '-Db_lto=false'],
};

/** The arguments for a source's configure step: those of Debian's that hold here, and what tspkg turns on or off. */
export function argsOf(draft: Configurable): string[] {
  const { style, configure } = draft.system;
  if (style === 'make' && !configure) return [];
  const { switches: learnt, plain } = draft.lessons;
  const used = draft.dependencies();
  const wishes = new Map<string, boolean>();
  for (const candidate of draft.brief.candidates) {
    if (!used.includes(candidate)) for (const { name } of draft.switchesFor(candidate)) wishes.set(name, false);
  }
  for (const { name } of used.flatMap((candidate) => draft.switchesFor(candidate))) wishes.delete(name);
  for (const { name } of draft.switches.filter((each) => !each.name.includes('libtool'))) {
    const stems = stemsIn(name).filter((stem) => !draft.ownStems().includes(stem));
    if (stems.some((stem) => isExtra(stem) || (!plain && PROGRAMS.test(stem)))) wishes.set(name, false);
    else if (/lib(s|rary|raries)?[-_]only|only[-_]lib/i.test(name)) wishes.set(name, true);
    else if (style === 'cmake' && /(build|enable|with)_?static(_lib\w*)?$|^\w+_static$/i.test(name))
      wishes.set(name, true);
  }
  const hasStatic = [...wishes].some(([name, on]) => on && /static/i.test(name));
  for (const { name } of hasStatic ? draft.switches : []) if (/_shared(_lib\w*)?$/i.test(name)) wishes.set(name, false);
  for (const [name, on] of learnt) wishes.set(name, on);
  for (const name of draft.lessons.untouched ?? []) wishes.delete(name);

  // Debian often takes the bundled copy out, so the default would be for something that is not there.
  const choosesUsed = (arg: string) => used.some(({ stems }) => stems.includes(stemOf(arg.replace(/^[^=]*=?/, ''))));
  const cmakeWords = new Set(
    style === 'cmake' ? textOf(draft.project, /CMakeLists\.txt$|\.cmake$/).split(/[^\w-]+/) : [],
  );
  const debian = (draft.brief.rules?.args ?? []).filter((arg) => {
    const { name = '', on } = readArg(arg) ?? {};
    // CMake needs no declaration, and only warns of a variable that it does not read.
    const isUndeclared = (!on || choosesUsed(arg)) && cmakeWords.has(name);
    const isKnown =
      (isUndeclared || draft.switches.some((each) => each.name === name)) &&
      arg.startsWith('-D') === ['cmake', 'meson'].includes(style);
    return (
      isKnown &&
      !wishes.has(name) &&
      !RESERVED.test(name) &&
      !arg.includes('/') &&
      !(on && ((plain && !choosesUsed(arg)) || needsUnused(draft, name, used) || isUnasked(draft, name, used)))
    );
  });
  const ours = draft.switches.flatMap(({ name, initial, arg }) => {
    const on = wishes.get(name);
    return on === undefined || on === initial || name === 'BUILD_SHARED_LIBS' ? [] : (arg(on) ?? []);
  });
  const automatic = style === 'meson' && !plain ? ['-Dauto_features=disabled'] : [];
  return [...automatic, ...(COMMON_ARGS[style] ?? []), ...debian, ...ours];
}

/** Whether an option is for tests, manuals, bindings or their like. */
export function isForExtras(option: string): boolean {
  return stemsIn(option).some(isExtra);
}

function isExtra(stem: string): boolean {
  return EXTRAS.test(stem) || BINDINGS.test(stem);
}

function needsUnused(draft: Configurable, option: string, used: readonly Candidate[]): boolean {
  const stems = stemsIn(option).filter((stem) => !draft.ownStems().includes(stem));
  return draft.brief.candidates.some((each) => !used.includes(each) && each.stems.some((stem) => stems.includes(stem)));
}

/** Whether an option is for something optional that is neither part of this library nor one of its dependencies. */
function isUnasked(draft: Configurable, option: string, used: readonly Candidate[]): boolean {
  const wanted = [...draft.ownStems(), ...used.flatMap(({ stems }) => stems)];
  const isOptional = draft.switches.some(({ name, optional }) => name === option && optional);
  return isOptional && !stemsIn(option).some((stem) => wanted.includes(stem));
}
