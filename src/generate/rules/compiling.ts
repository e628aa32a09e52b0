// How the library's own code is compiled and gathered.
import { stemOf, stemsIn } from '../words.ts';
import { unusedIn, use } from './dependencies.ts';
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
    // A static library exports nothing.
    ...(/cannot add 'dllexport' attribute/.test(output) ? ['-Ddllexport='] : []),
    ...(/duplicate symbol/.test(output) ? ['-fcommon'] : []),
  ];
  return append(draft, 'cflags', flags) && `with ${[...new Set(flags)].join(' ')}`;
};

/** GCC has many switches for its own passes and checks. One that sets the machine or the layout of data is not among them. */
export const passesGccFlag: DraftRule = ({ draft, output }) => {
  const flags = [...output.matchAll(/error: unknown argument:? '(-f[\w=,.-]+)'/g)]
    .map(([, flag = '']) => flag)
    .filter((flag) => !/struct|enum|char|bitfield|abi|order|call|fixed/.test(flag));
  return append(draft, 'ignore-flags', flags) && `without ${[...new Set(flags)].join(' ')}`;
};

const RUNS =
  /cannot run test program|cross.?compil\w+.{0,40}(not|cannot|unsupported)|(when|while) cross.?compiling|Exec format error|cannot execute binary|ELF.{0,12}: not found|try_run\(\) invoked in cross|Can not run test applications|exe_wrapper|unsupported (option|argument) '[^']*' (for target|to option '-m)/i;

export const runsItsPrograms: DraftRule = (found) =>
  RUNS.test(found.complaint) ||
  /Exec format error|^Build-time dependency .* found: NO.*\n+.*ERROR|: 1: Syntax error: (word|"\(") unexpected/m.test(
    found.output,
  )
    ? asOnTheTarget(found)
    : undefined;

/** Debian builds on the machine that it builds for, so a cross build may never have been tried. */
export const asOnTheTarget: DraftRule = ({ draft, target }) => {
  if (target.os !== 'linux' || process.platform !== 'linux' || ['sources', 'prebuilt'].includes(draft.system.style))
    return undefined;
  draft.lessons.build.emulate = true;
  return 'with its own programs run under an emulator';
};

/** A project may want a compiler for its own generators under a name of its own. Under an emulator the target's serves. */
export const wantsNativeCompiler: DraftRule = (found) => {
  const { draft, complaint } = found;
  const [name] = /\b((BUILD|HOST|NATIVE)_?(CC|CXX)|(CC|CXX)_(FOR_)?(BUILD|HOST|NATIVE))\b/.exec(complaint) ?? [];
  if (!name || !/configure: error|not found/.test(complaint) || !asOnTheTarget(found)) return undefined;
  draft.lessons.build.env = { ...draft.lessons.build.env, [name]: name.includes('CXX') ? 'c++' : 'cc' };
  return `with ${name} set, and its own programs run under an emulator`;
};

/** Debian's patches name the folders in which Debian keeps the headers of other libraries. */
export const looksInHost: DraftRule = ({ draft, complaint, output }) => {
  // Where this host has the header, the sandbox refuses it.
  const isRefused = /cannot open file '\/usr\/(local\/)?include\//.test(output);
  const folders =
    isRefused || complaint.includes('file not found') ? [...output.matchAll(/ -I ?\/usr\/include\/([\w./+-]+)/g)] : [];
  const flags = [...new Set(folders.map(([, folder]) => `-I{deps}/include/${folder}`))];
  const hosts = [
    '-I/usr/include',
    '-I/usr/include/',
    '-I/usr/local/include',
    ...folders.map(([, folder]) => `-I/usr/include/${folder}`),
  ];
  const isIgnored = (isRefused || flags.length > 0) && append(draft, 'ignore-flags', hosts);
  return append(draft, 'cflags', flags)
    ? `with ${flags.join(' ')}`
    : isIgnored
      ? "without the host's headers"
      : undefined;
};

/** A failed build says where a dependency, or its own source, has a header that the compiler did not find. */
export const overlooksHeader: DraftRule = ({ draft, output }) => {
  const flags = [
    ...new Set(
      [...output.matchAll(/^\S+ is in (\{(?:deps|source)\}\S*)$/gm)].map(([, folder]) => `-idirafter${folder}`),
    ),
  ];
  return append(draft, 'cflags', flags) && `with ${flags.join(' ')}`;
};

export const holdsOwnPath: DraftRule = ({ draft, code, complaint }) => {
  if (code !== 'bad-result' || !/\.(a|h\w*) contains a path from the build machine/.test(complaint)) return undefined;
  draft.lessons.build['hide-paths'] = true;
  return 'without the paths of its build';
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

export const lacksLibrary: DraftRule = ({ draft, code, complaint, target, isUsable }) => {
  const { libraries = [] } = draft.recipe().build ?? {};
  const main = stemOf(libraries[0] ?? '');
  const own = draft.switches.filter(
    (each) =>
      (stemsIn(each.name).includes(main) || /(enable|with|build)[-_]lib(s|rary|raries)?$/i.test(each.name)) &&
      each.initial !== true &&
      !/debug|trace|insecure|unsafe/i.test(each.name) &&
      each.arg(true),
  );
  const [gate] = own
    .filter(({ name }) => !draft.lessons.switches.has(name))
    .sort((a, b) => a.name.length - b.name.length);
  if (code === 'no-library' && gate) {
    draft.lessons.switches.set(gate.name, true);
    return `with ${gate.arg(true)}`;
  }
  // Debian builds some libraries twice, and adds the flavour to the name.
  const [, plain = '', flavour = ''] = /^(.+)[-_](serial|gnutls|openssl|nss)$/.exec(libraries[0] ?? '') ?? [];
  if (code === 'no-library' && plain) {
    const suffix = new RegExp(`[-_]${flavour}(?=$|[-_])`);
    draft.lessons.build.libraries = libraries.map((name) => name.replace(suffix, ''));
    use(
      draft,
      unusedIn(draft, `ERROR: ${flavour}`).filter(({ name }) => isUsable(name)),
    );
    return `as lib${plain}`;
  }
  // Debian's names are those on Linux.
  if (code === 'no-library' && target.os !== 'linux' && !libraries.includes('*')) {
    draft.lessons.build.libraries = ['*'];
    return 'with the libraries that it has for this system';
  }
  if (libraries.includes('*') || !/undefined symbol/.test(complaint)) return undefined;
  draft.lessons.build.libraries = [...libraries, '*'];
  return 'with all of its libraries';
};

/** A package may have several libraries, and the failure of a lesser one should not cost the main one. */
export const failsInSideLibrary: DraftRule = ({ draft, output }) => {
  const [main, ...others] = draft.recipe().build?.libraries ?? [];
  const failed = output.match(/^(?:make.*\*\*\* |FAILED: |>>> .* in archive ).*/gm)?.join('\n') ?? '';
  const isNamed = (name: string) =>
    [`lib${name}.`, `lib${name.replace(/\W/g, '_')}_la-`, `/${name}.dir/`].some((mark) => failed.includes(mark));
  const lost = others.filter(isNamed);
  if (!main || lost.length === 0 || (isNamed(main) && !output.includes('duplicate symbol'))) return undefined;
  draft.lessons.build.libraries = [main, ...others.filter((name) => !lost.includes(name))];
  return `without ${lost.map((name) => `lib${name}`).join(' and ')}`;
};
