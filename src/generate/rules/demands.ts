// What a project's build files stop at, though the library may not need it. The link of every object shows whether it does.
import { placesOf } from '../complaint.ts';
import { stemsIn } from '../words.ts';
import { append, type Case, type DraftRule, editLine } from './rule.ts';

const ABSENT =
  /not (be )?(found|find|locate|installed|available|know)|(can't|cannot|unable to|failed to|couldn't) (find|locate)|missing|require[ds]|\bneed(s|ed)?\b|\binstall\b|\bno \w+/i;

/** Code that is built on a wrong answer to one of these would compile, and then go wrong. */
const ABOUT_THE_MACHINE =
  /compiler|thread|atomic|mutex|\block|size|endian|byte order|align|\btypes?\b|bits?\b|float|random|entropy|\bcross|architecture|\bcpu\b|platform|operating system|unsupported|not supported|broken|\bworking/i;

/** Commands that make no part of a library's code. */
const DISPENSABLE =
  /^(find_\w+|pkg_\w+_modules?|add_(subdirectory|executable|test|custom_\w+|dependencies)|install|export|set_(target_|tests_)?propert\w+|get_target_property)$/i;

function isAboutAbsence(message: string, { draft }: Case): boolean {
  // Only Debian says what a library links, and so what it can do without.
  return draft.brief.rules !== undefined && ABSENT.test(message) && !ABOUT_THE_MACHINE.test(message);
}

export const ignoresConfigureError: DraftRule = (found) => {
  const { draft, output } = found;
  const [, said = ''] = /configure: error: (?!in [`'])([\s\S]*)/.exec(output) ?? [];
  const [text = ''] = /\w[^\n/]{7,79}/.exec(said) ?? [];
  if (draft.system.style !== 'autotools' || !isAboutAbsence(said.trim().split('\n\n')[0] ?? '', found))
    return undefined;
  return append(draft, 'ignore-errors', [text.trim()]) && `past "${text.trim()}"`;
};

export const ignoresStatement: DraftRule = (found) => {
  const { draft, complaint } = found;
  const errors = draft.brief.rules ? complaint.split(/^(?=CMake Error)/m) : [];
  const passed = errors.flatMap((error) => {
    const [place] = placesOf(error, draft.project);
    const line = place ? (draft.project.read(place.path).split('\n')[place.line - 1] ?? '') : '';
    const edit = place?.path.endsWith('meson.build') ? mesonEdit(line, error, found) : cmakeEdit(line, error, found);
    return place && edit && editLine(draft, place, edit) ? `${place.path}:${place.line}` : [];
  });
  return passed.length > 0 ? `without the statement at ${passed.join(' and ')}` : undefined;
};

/** A part that is turned off, such as introspection, may have set a variable that another such part still reads. */
export const readsUnsetVariable: DraftRule = ({ draft, complaint }) => {
  const [, name] = /ERROR: Unknown variable (?:name )?"(\w+)"/.exec(complaint) ?? [];
  const [place] = placesOf(complaint, draft.project);
  return name && place && editLine(draft, place, `s/${name}/disabler()/`) && `without what reads ${name}`;
};

/** `set` takes any arguments, so the statement may go on over many lines. */
function cmakeEdit(line: string, error: string, found: Case): string | undefined {
  const [, command = ''] = /^\s*(\w+)\s*\(/.exec(line) ?? [];
  const user = /Target "(\S+)" links to/.exec(error)?.[1];
  const isOnOtherTarget =
    /^target_/i.test(command) &&
    (user
      ? /demo|test|example|bench/i.test(user) || !stemsIn(user).some((stem) => found.draft.ownStems().includes(stem))
      : /not\s+built\s+by\s+this/.test(error));
  const isDemand = /^(message|find_package_handle_standard_args)$/i.test(command);
  const canGo = isDemand
    ? isAboutAbsence(error.replace(/^.*\n|\nCall Stack[\s\S]*/g, ''), found)
    : (DISPENSABLE.test(command) && !/thread/i.test(line)) || isOnOtherTarget;
  return canGo ? `s/${command} *(/set(LEFT_OUT /` : undefined;
}

/** A disabler turns off all that uses it. If that is the library, the build makes none and fails. */
function mesonEdit(line: string, error: string, found: Case): string | undefined {
  const [, message] = /ERROR: (?:Problem encountered|Assert failed): (.*)/.exec(error) ?? [];
  if (message === undefined) {
    const isSearch = /^\s*\w+\s*=.*\b(subproject|dependency|find_installation|files|find_program)\s*\(.*\)\s*$/.test(
      line,
    );
    return isSearch ? 's/=.*/= disabler()/' : undefined;
  }
  if (!isAboutAbsence(message, found)) return undefined;
  return /\bassert\b/.test(line) ? 's/assert *(/assert(true or /' : 's/error *(/warning(/';
}
