// How the library's own code is compiled and gathered.
import { stemOf, stemsIn } from '../words.ts';
import { append, type DraftRule } from './rule.ts';

/**
 * Code that GCC takes with a warning. An undeclared function is not among it: a call to one may lose half a pointer.
 * Nor is an integer that is taken for a pointer: musl's strerror_r returns one, where glibc's returns a string.
 */
export const isTooStrict: DraftRule = ({ draft, output }) => {
  const lenient =
    /error: .*\[-W(incompatible-function-pointer-types|implicit-int|register|c\+\+11-narrowing|enum-constexpr-conversion|reserved-user-defined-literal)\]/g;
  const flags = [
    ...(/error: .*\[-Werror[,=]/.test(output) ? ['-w'] : []),
    ...[...output.matchAll(lenient)].map(([, name]) => `-Wno-${name}`),
    ...(/duplicate symbol/.test(output) ? ['-fcommon'] : []),
  ];
  return append(draft, 'cflags', flags) && `with ${[...new Set(flags)].join(' ')}`;
};

export const needsCxx: DraftRule = ({ draft, complaint }) => {
  const signs =
    /'(c(std\w+|string|math|assert|limits)|[io]o?stream|sstream|string|vector|memory|map|new|algorithm|atomic|mutex|utility|exception|type_traits)' file not found|undefined symbol: (std::|operator |__cxa_|__gxx_|vtable)|C\+\+.{0,40}(compiler|support|preprocessor)/;
  if (!signs.test(complaint) || draft.recipe().build?.cxx) return undefined;
  draft.lessons.build.cxx = true;
  return 'as C++';
};

export const lacksHeaders: DraftRule = ({ draft, code }) =>
  code === 'no-headers' ? append(draft, 'headers', draft.headers()) && 'with headers from its source' : undefined;

export const lacksLibrary: DraftRule = ({ draft, code, complaint }) => {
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
