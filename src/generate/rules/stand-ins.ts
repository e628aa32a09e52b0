// What a project insists on for its programs, tests and manuals, which are not built.
import { GENERATED } from '../../debian/names.ts';
import type { Candidate } from '../brief.ts';
import type { Draft } from '../draft.ts';
import { stemOf } from '../words.ts';
import { unusedIn, use } from './dependencies.ts';
import { append, type Case, type DraftRule } from './rule.ts';

const NAME = String.raw`\w[\w.+-]*`;

const MODULES = [
  `ERROR: Dependency ["'](${NAME})["'] (?:not found|is required)`,
  `fallback subproject for the dependency (${NAME})`,
  `Package '(${NAME})',? (?:required by .*)?not found`,
  `Package (${NAME}) was not found`,
  `No package '(${NAME})' found`,
];

const PROGRAMS = [
  `ERROR: Program(?:\\(s\\))? \\[?'(${NAME})[^']*'.* not found`,
  `Could not find \\w+ using the following names: (${NAME})`,
];

/** tspkg has the real ones. */
const SUPPLIED =
  /^(python[\d.]*|perl|bash|bison|yacc|f?lex|gperf|[ny]asm|m4|pkg-config|glib-(mkenums|genmarshal|compile-\w+)|gdbus-codegen)$/;

/** Only Debian says what a library links, and so what it can do without. */
export const insistsOnModule: DraftRule = (found) => {
  const { draft, complaint, output } = found;
  if (!draft.brief.rules) return undefined;
  const standIns = standInsOf(draft);
  standIns.modules ??= {};
  const { modules } = standIns;
  const variable = /ERROR: Could not get (pkg-config|an internal) variable/.test(complaint)
    ? variablesAsked(found)
    : undefined;
  if (variable)
    for (const name of Object.keys(modules)) modules[name] = [...new Set([...(modules[name] ?? []), ...variable])];
  const said = /configure: error|ERROR: /.test(complaint) ? complaint : /CMake Error/.test(complaint) ? output : '';
  const names = namesIn(said, MODULES).filter((name) => !modules[name] && isDispensable(found, `ERROR: ${name}`));
  for (const name of names) modules[name] = [];
  return names.length > 0
    ? `with a stand-in for ${names.join(' and ')}`
    : variable && `with a stand-in for ${variable.join(' and ')}`;
};

/** The variables that the failing statement of a Meson file reads. */
function variablesAsked({ draft, complaint }: Case): string[] {
  const [, path = '', line = ''] = /(\S*meson\.build):(\d+)/.exec(complaint) ?? [];
  const text = draft.project
    .read(path.replace(/^(\.\.\/)+src\//, ''))
    .split('\n')
    .slice(Number(line) - 1);
  const asked = text.join('\n').matchAll(/get_(?:pkgconfig_)?variable\s*\(\s*(?:pkgconfig\s*:\s*)?'(\w+)'/g);
  return [...new Set([...asked].map(([, name = '']) => name))];
}

export const insistsOnProgram: DraftRule = ({ draft, complaint }) => {
  const checked = /^checking for ([a-z][\w.+-]*)\.\.\. (?:no|not found)\n(?:.*\n){0,6}configure: error: (.*)/m.exec(
    complaint,
  );
  const [, sought = '', message = ''] = checked ?? [];
  const isProgram =
    draft.project.read('configure.ac').includes(sought) &&
    /\b(program|tool|install|PATH)|not found|required/i.test(message);
  const names = [...namesIn(complaint, PROGRAMS), ...(sought && isProgram && !/_|\.h$/.test(sought) ? [sought] : [])];
  const standIns = standInsOf(draft);
  const added = names.filter((name) => !SUPPLIED.test(name) && !standIns.programs?.includes(name));
  standIns.programs = [...(standIns.programs ?? []), ...added];
  return added.length > 0 ? `with a stand-in for ${added.join(' and ')}` : undefined;
};

/** A library or a header that is sought by name. One that no package of Debian's has is the system's, and is needed. */
export const insistsOnLibrary: DraftRule = (found) => {
  const { draft, complaint } = found;
  if (!draft.brief.rules) return undefined;
  const [, symbol, library = /ERROR: .* library '(\w[\w.+-]*)' not found/.exec(complaint)?.[1]] =
    /^checking for (\w+) in -l(\w[\w.+-]*)\.\.\. no$/m.exec(complaint) ?? [];
  const sought = /ERROR: C\S* header '(\w[\w/+-]*\.h)' not/.exec(complaint)?.[1];
  const header = sought ?? /^checking for ([\w./+-]+\.h)\.\.\. no$/m.exec(complaint)?.[1];
  const subject = `ERROR: ${library ?? header?.replaceAll('/', ' ')}`;
  if (!(library ?? header) || unusedIn(draft, subject).length === 0 || !isDispensable(found, subject)) return undefined;
  const standIns = standInsOf(draft);
  if (library) standIns.libraries = [...new Set([...(standIns.libraries ?? []), library])];
  if (sought) standIns.headers = [...new Set([...(standIns.headers ?? []), sought])];
  const answer = sought ? undefined : header ? `header_${header}` : symbol && `lib_${library}_${symbol}`;
  if (answer) append(draft, 'args', [`ac_cv_${answer.replace(/\W/g, '_')}=yes`]);
  return `with a stand-in for ${library ? `lib${library}` : header}`;
};

/** A library may use a package that it does not link, for its headers or its data. */
export const withoutStandIns: DraftRule = ({ draft, isUsable, complaint }) => {
  const { modules = {}, libraries = [] } = draft.lessons.build['stand-ins'] ?? {};
  const subjects = `ERROR: ${[...Object.keys(modules), ...libraries].join(' ')}`;
  // Such a package may be a whole toolkit, so it is not built for a check that is about something else.
  const named = unusedIn(draft, complaint);
  const isWorthIt = (each: Candidate) =>
    named.includes(each) ||
    !(complaint.includes('configure: error') || (complaint.includes('ERROR: ') && each.name.startsWith(GENERATED)));
  return use(
    draft,
    unusedIn(draft, subjects).filter((each) => isUsable(each.name) && isWorthIt(each)),
  );
};

/** Debian's library does not link it, or it cannot be had in any case. */
function isDispensable({ draft, isUsable }: Case, subject: string): boolean {
  const isOwn = draft.ownStems().includes(stemOf(subject.replace('ERROR: ', '')));
  return !isOwn && unusedIn(draft, subject).every(({ name, linked }) => !linked || !isUsable(name));
}

function standInsOf(draft: Draft) {
  draft.lessons.build['stand-ins'] ??= {};
  return draft.lessons.build['stand-ins'];
}

function namesIn(text: string, patterns: readonly string[]): string[] {
  const found = patterns.flatMap((pattern) => [...text.matchAll(new RegExp(pattern, 'g'))]);
  return [...new Set(found.map(([, name = '']) => name))];
}
