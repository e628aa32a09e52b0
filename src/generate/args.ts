import type { Adjustments } from './change.ts';
import { isForTls, isTlsLibrary } from './protections.ts';
import { type Candidate, type SourceInfo, type System, stemOf, stemsIn } from './source-info.ts';
import { type SourceTree, textOf } from './source-tree.ts';
import { readArg, type Switch } from './switches.ts';

/** The part of a draft that decides its arguments. */
export interface Configurable {
  readonly source: SourceInfo;
  readonly adjustments: Adjustments;
  readonly system: System;
  readonly project: SourceTree;
  readonly switches: readonly Switch[];
  switchesFor(candidate: Candidate): Switch[];
  mainSwitchFor(candidate: Candidate): Switch | undefined;
  ownStems(): string[];
}

/** Options for the parts of a project other than its library. */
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
export function argsOf(draft: Configurable, used: readonly Candidate[]): string[] {
  const { style, configure } = draft.system;
  if (style === 'make' && !configure) return [];
  const { options = {}, projectDefaults } = draft.adjustments;
  const wanted = new Map<string, boolean | 'none'>();
  for (const candidate of draft.source.candidates) {
    if (!used.includes(candidate)) for (const { name } of draft.switchesFor(candidate)) wanted.set(name, false);
  }
  for (const { name } of used.flatMap((candidate) => draft.switchesFor(candidate))) wanted.delete(name);
  for (const option of used.filter(isTlsLibrary).flatMap((candidate) => draft.mainSwitchFor(candidate) ?? []))
    if (option.initial === false) wanted.set(option.name, true);
  for (const { name } of draft.switches.filter((each) => !each.name.includes('libtool'))) {
    const stems = stemsIn(name).filter((stem) => !draft.ownStems().includes(stem));
    if (stems.some((stem) => isExtra(stem) || (!projectDefaults && PROGRAMS.test(stem)))) wanted.set(name, false);
    else if (!projectDefaults && isForSibling(draft, name)) wanted.set(name, false);
    else if (/lib(s|rary|raries)?[-_]only|only[-_]lib/i.test(name)) wanted.set(name, true);
    else if (style === 'cmake' && /(build|enable|with)_?static(_lib\w*)?$|^\w+_static$/i.test(name))
      wanted.set(name, true);
  }
  const hasStatic = [...wanted].some(([name, on]) => on && /static/i.test(name));
  for (const { name } of hasStatic ? draft.switches : []) if (/_shared(_lib\w*)?$/i.test(name)) wanted.set(name, false);
  for (const [name, setting] of Object.entries(options)) {
    if (setting === 'default') wanted.delete(name);
    else wanted.set(name, setting);
  }

  // Debian often takes the bundled copy out, so the default would be for something that is not there.
  const choosesUsed = (arg: string) => used.some((library) => choosesLibrary(arg, library));
  const cmakeWords = new Set(
    style === 'cmake' ? textOf(draft.project, /CMakeLists\.txt$|\.cmake$/).split(/[^\w-]+/) : [],
  );
  const debian = (draft.source.rules?.args ?? []).filter((arg) => {
    const { name = '', on } = readArg(arg) ?? {};
    // CMake needs no declaration, and only warns of a variable that it does not read.
    const isUndeclared = (!on || choosesUsed(arg)) && cmakeWords.has(name);
    const isKnown =
      (isUndeclared || draft.switches.some((each) => each.name === name)) &&
      arg.startsWith('-D') === ['cmake', 'meson'].includes(style);
    return (
      isKnown &&
      !wanted.has(name) &&
      !RESERVED.test(name) &&
      !arg.includes('/') &&
      !(
        on &&
        ((projectDefaults && !choosesUsed(arg)) || needsUnused(draft, name, used) || isUnasked(draft, name, used))
      )
    );
  });
  const ours = draft.switches.flatMap(({ name, initial, arg }) => {
    const on = wanted.get(name);
    if (on === 'none') return `--${name}=none`;
    return on === undefined || on === initial || name === 'BUILD_SHARED_LIBS' ? [] : (arg(on) ?? []);
  });
  const automatic = style === 'meson' && !projectDefaults ? ['-Dauto_features=disabled'] : [];
  return [...automatic, ...(COMMON_ARGS[style] ?? []), ...debian, ...ours];
}

/** Whether an argument's value names a library, as in `--with-crypto=openssl`. */
export function choosesLibrary(arg: string, { stems }: Candidate): boolean {
  return stems.includes(stemOf(arg.replace(/^[^=]*=?/, '')));
}

/** Whether an option is for tests, manuals, bindings or their like. */
export function isForExtras(option: string): boolean {
  return stemsIn(option).some(isExtra);
}

/** Whether an option decides what the library can do, and not how it is built or what is built beside it. */
export function isFeature(option: string, ownStems: readonly string[]): boolean {
  const stems = stemsIn(option).filter((stem) => !ownStems.includes(stem));
  return !RESERVED.test(option) && !stems.some((stem) => isExtra(stem) || PROGRAMS.test(stem));
}

function isExtra(stem: string): boolean {
  return EXTRAS.test(stem) || BINDINGS.test(stem);
}

/** Another library of the same source may need dependencies that the wanted one does not. */
function isForSibling(draft: Configurable, option: string): boolean {
  const stem = stemOf(/(?:^|[-_])(?:enable|build)[-_](.+)$/i.exec(option)?.[1] ?? '');
  const own = (draft.source.libraries ?? []).flatMap(stemsIn);
  return !!draft.source.siblings?.includes(stem) && !own.includes(stem) && !isForTls(option);
}

function needsUnused(draft: Configurable, option: string, used: readonly Candidate[]): boolean {
  const stems = stemsIn(option).filter((stem) => !draft.ownStems().includes(stem));
  return draft.source.candidates.some(
    (each) => !used.includes(each) && each.stems.some((stem) => stems.includes(stem)),
  );
}

/** Whether an option is for something optional that is neither part of this library nor one of its dependencies. */
function isUnasked(draft: Configurable, option: string, used: readonly Candidate[]): boolean {
  const known = [...draft.ownStems(), ...used.flatMap(({ stems }) => stems)];
  const isOptional = draft.switches.some(({ name, optional }) => name === option && optional);
  if (isForTls(option) && used.some(isTlsLibrary)) return false;
  return isOptional && !stemsIn(option).some((stem) => known.includes(stem));
}
