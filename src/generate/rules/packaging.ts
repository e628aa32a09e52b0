// What Debian's own build has and does before it configures a source.
import { AIDS_FOLDER, type Aid } from '../brief.ts';
import type { Draft } from '../draft.ts';
import { stemsIn } from '../words.ts';
import { append, type DraftRule, editLine, prepareWith } from './rule.ts';

/** How an interpreter, a shell or a build system says that it lacks something. */
const LACKING = [
  /No module named '?([\w.]+)/g,
  /is missing modules: (.*)/g,
  /Can't locate (\S+)\.pm/g,
  /(?:Python|Perl) (?:module|package)s? \W?([\w:.-]+)/gi,
  /([\w.+-]+): (?:command )?(?:not found|No such file)/g,
  /ERROR: (?:Program|Dependency)\S* \W+([\w.+-]+)/g,
  /undefined macro: (\w+)/g,
];

/** How a shell or make says that it could not start a program, and how a build says that it found none. */
const LACKING_PROGRAM = [
  /([\w.+-]+): (?:command )?not found/g,
  /^make\S*: ([\w.+-]+): No such file/gm,
  /^checking for ([\w.+-]+)\.\.\. no\n(?:.*\n){0,3}configure: error: /gm,
  /\b(\w+?)(?:_EXECUTABLE|_PROGRAM|_BIN)?-NOTFOUND/g,
  /Could NOT find (\w+) \(missing: \w+_EXECUTABLE/g,
];

/** Ways of saying that a file of the source is not there. */
const MISSING_FILE =
  /ERROR: File (\S+) does not exist|No rule to make target [`']([^']+\.\w+)'|Cannot find source file:\s+(\S+)/;

export const needsAid: DraftRule = ({ draft, output }) => {
  const stems = stemsSought(draft, output, LACKING);
  return take(draft, (aid) => !aid.compiled && aid.stems.some((stem) => stems.includes(stem)));
};

/** A program's name most often starts as its package's does: tclsh is in tcl, and protoc in protobuf-compiler. */
export const needsGenerator: DraftRule = ({ draft, output }) => {
  const stems = stemsSought(draft, output, LACKING_PROGRAM);
  const isLike = (a: string, b: string) => a === b || (b.length > 2 && a.startsWith(b.slice(0, 4)));
  const fits = (aid: Aid) => aid.stems.some((own) => stems.some((stem) => isLike(stem, own) || isLike(own, stem)));
  return take(draft, (aid) => aid.compiled === true && fits(aid));
};

export const withAllGenerators: DraftRule = ({ draft, output }) =>
  stemsSought(draft, output, LACKING_PROGRAM).length > 0 ? take(draft, (aid) => aid.compiled === true) : undefined;

function stemsSought(draft: Draft, output: string, patterns: readonly RegExp[]): string[] {
  const names = patterns.flatMap((pattern) => [...output.matchAll(pattern)]).map(([, name = '']) => name);
  return names.flatMap(stemsIn).filter((stem) => !draft.ownStems().includes(stem));
}

export const withAllAids: DraftRule = ({ draft, output }) =>
  LACKING.some((pattern) => output.match(pattern)) || /configure: error: .*(module|install)/i.test(output)
    ? take(draft, ({ compiled }) => !compiled)
    : undefined;

/** Debian takes out of a source what another of its packages has. */
export const lacksFile: DraftRule = ({ draft, output }) => {
  const written = MISSING_FILE.exec(output)?.slice(1).join('') ?? '';
  const path = written.replace(/^\/\S*\/work\/src\/|^(\.\.\/)+(src\/)?/, '');
  if (!/^\w[\w./+-]*$/.test(path) || /\.(l?[ao]|so)$/.test(path) || !takeData(draft)) return undefined;
  const copy = `cd {source} && find ${AIDS_FOLDER} -name "\${0##*/}" | sort | head -n 1 | while read -r found; do
  mkdir -p "$(dirname "$0")" && cp "$found" "$0"; done`;
  return prepareWith(draft, 'sh', '-c', copy, path) && `with Debian's ${path.replace(/.*\//, '')}`;
};

/** A build may read a data file by the path that it has on Debian. */
export const readsHostData: DraftRule = ({ draft, output }) => {
  const lines = output.match(
    /^.*(does not exist|No such file|No rule to make|[Cc]an(no|')t (open|find|read)|Permission denied).*/gm,
  );
  const [folder] = /(?<![\w./-])\/usr\/share\/\w[\w.+-]*(?=\/)/.exec(lines?.join('\n') ?? '') ?? [];
  if (!folder || !takeData(draft)) return undefined;
  const move = `cd {source} && grep -rlIF "$0/" . | grep -v '^./${AIDS_FOLDER}/' | while read -r file; do
  sed "s|$0/|{source}/${AIDS_FOLDER}&|g" "$file" >"$file.new" && cat "$file.new" >"$file" && rm "$file.new"; done`;
  return prepareWith(draft, 'sh', '-c', move, folder) && `with Debian's ${folder}`;
};

/** Takes all the aids that may hold data, and says whether the draft has any. */
function takeData(draft: Draft): boolean {
  const isData = ({ name, interpreter, compiled }: Aid) => !interpreter && !compiled && draft.uses.get(name) !== false;
  take(draft, isData);
  return draft.brief.aids?.some(isData) ?? false;
}

function take(draft: Draft, isWanted: (aid: Aid) => boolean): string | undefined {
  const names = (draft.brief.aids ?? [])
    .filter((aid) => !draft.uses.has(aid.name) && isWanted(aid))
    .map(({ name }) => name);
  for (const name of names) draft.uses.set(name, true);
  return names.length > 0 ? `with Debian's ${names.join(', ')}` : undefined;
}

/** A step may need a program that only Debian has, and the library may do without it. */
export const withDebiansSteps: DraftRule = ({ draft, complaint }) => {
  const steps = /:\d+: error: /.test(complaint) ? [] : (draft.brief.rules?.steps ?? []);
  return takeSteps(draft, steps) ? 'with the steps that debian/rules takes first' : undefined;
};

/** Where Debian has configure made by a script of the project's, that script may do more than autoreconf does. */
export const withOwnConfigure: DraftRule = ({ draft }) => {
  const { steps = [] } = draft.brief.rules ?? {};
  const isScript = (step: string) => /(^|&& |; )(sh |\.\/)\S*(config|autogen|bootstrap|buildconf)/.test(step);
  if (!draft.recipe().build?.autoreconf || draft.lessons.build.autoreconf || !steps.some(isScript)) return undefined;
  draft.lessons.build.autoreconf = false;
  append(draft, 'tools', ['autoconf', 'automake', 'libtool']);
  takeSteps(draft, steps);
  return 'with its configure script generated as in debian/rules';
};

function takeSteps(draft: Draft, steps: readonly string[]): boolean {
  return steps.filter((step) => prepareWith(draft, 'sh', '-c', `cd {source}; ${step} || true`)).length > 0;
}

export const withDebiansMake: DraftRule = ({ draft }) => {
  const { variables = [], goals = [], folder } = draft.brief.rules?.make ?? {};
  if (draft.system.style !== 'make') return undefined;
  append(draft, 'make-args', variables);
  append(draft, 'goals', goals);
  if (folder && !draft.system.subdir) draft.lessons.build['build-dirs'] = [folder];
  return 'with the arguments that debian/rules gives make';
};

/** A project may ask git, dpkg or the name of its folder for its own version. */
export const lacksVersion: DraftRule = ({ draft, output }) => {
  const line = Number(/^\S*meson\.build:(\d+):\d+: ERROR: (Command|Program) /m.exec(output)?.[1]);
  const inInit = String.raw`s/(AC_INIT.*?)m4_esyscmd\w*(\((?:[^()]++|(?2))*\))/$1."{version}"/se`;
  const isMended = /AC_INIT should be called with package and version/.test(output)
    ? prepareWith(draft, 'perl', '-0pi', '-e', inInit, 'configure.ac')
    : /\bversion\s*:\s*run_command/.test(draft.project.read('meson.build').split('\n')[line - 1] ?? '') &&
      editLine(draft, { path: 'meson.build', line }, "s/run_command(.*)/'{version}'/");
  return isMended ? 'with its version number filled in' : undefined;
};

/** A checkout of a GNU project leaves gnulib's files to its bootstrap script, which would download them. */
export const needsGnulib: DraftRule = ({ draft }) => {
  const { files } = draft.project;
  const isCheckout = files.includes('bootstrap.conf') && files.includes('bootstrap') && !files.includes('configure');
  if (!isCheckout || draft.system.style !== 'autotools' || !take(draft, ({ name }) => name === 'gnulib'))
    return undefined;
  append(draft, 'host-programs', ['python3', 'patch']);
  append(draft, 'tools', ['gperf']);
  const gnulib = `{source}/${AIDS_FOLDER}/usr/share/gnulib`;
  const script = `echo {version} >.tarball-version; echo buildreq= >>bootstrap.conf
AUTORECONF=true GTKDOCIZE=true sh ./bootstrap --no-git --skip-po --copy --no-bootstrap-sync --force --gnulib-srcdir=${gnulib} || true`;
  prepareWith(draft, 'sh', '-c', script);
  return "with Debian's gnulib";
};
