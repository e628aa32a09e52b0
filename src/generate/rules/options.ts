// How a build can be configured round a failure.
import { posix } from 'node:path';
import { NOT_A_LIBRARY } from '../../build/libraries/names.ts';
import { isForExtras } from '../args.ts';
import { conditionsAt, placesOf } from '../complaint.ts';
import type { Draft } from '../draft.ts';
import { readArg, type Switch } from '../switches.ts';
import { stemOf, stemsIn } from '../words.ts';
import { append, type DraftRule, prepareWith, subjectsOf, whatConfigureNames } from './rule.ts';

export const offersOption: DraftRule = ({ draft, complaint }) => {
  const offered = [...complaint.matchAll(/--(?:disable|without)-[\w-]+|-D[\w-]+=\w+/g)].flatMap(
    ([arg]) => readArg(arg) ?? [],
  );
  return turnOff(
    draft,
    draft.switches.filter(({ name }) => offered.some((each) => each.name === name && !each.on)).slice(0, 1),
  );
};

/** Some options choose among several things, and do not take `no`. */
export const refusesOption: DraftRule = ({ draft, complaint }) => {
  const said =
    /configure: error: .*(unknown|invalid|bad|illegal|unsupported|unrecogni[sz]ed|must be|not .*valid).*/i.exec(
      complaint,
    )?.[0] ?? '';
  const words = said.split(/[^\w-]+/).map((word) => word.replace(/^--/, ''));
  // `Unknown crypto implementation no` is about --without-crypto-impl.
  const isDescribed = (name: string) =>
    words.includes('no') &&
    name
      .split('-')
      .slice(1)
      .every((part) => words.some((word) => word.toLowerCase().startsWith(part)));
  const { name } =
    draft.switches.find((each) => isOff(draft, each) && (words.includes(each.name) || isDescribed(each.name))) ?? {};
  if (!name || draft.system.style !== 'autotools') return undefined;
  if (append(draft, 'args', [`--${name}=none`])) return `with --${name}=none`;
  draft.lessons.build.args = draft.lessons.build.args?.filter((arg) => arg !== `--${name}=none`);
  draft.lessons.untouched = [...(draft.lessons.untouched ?? []), name];
  return `with the default of --${name}`;
};

/** `--with-NAME` may give the path of a program or a library. With `no` for a path, configure stops at that very thing. */
export const takesPath: DraftRule = ({ draft, complaint }) => {
  const subjects = whatConfigureNames(complaint);
  const untouched = draft.lessons.untouched ?? [];
  const { name } =
    draft.switches.find(
      (each) =>
        each.name.startsWith('with-') &&
        subjects.includes(subjectOf(each.name)) &&
        isOff(draft, each) &&
        !untouched.includes(each.name),
    ) ?? {};
  if (!name) return undefined;
  draft.lessons.untouched = [...untouched, name];
  return `with the default of --${name}`;
};

/** A setting of Debian's that was left out, and that the build asks for by name. Only a path in /etc holds on a device. */
export const asksForSetting: DraftRule = ({ draft, complaint }) => {
  const words = complaint.split(/[^\w-]+/);
  const settings = (draft.brief.rules?.args ?? []).filter((arg) => {
    const [, name = ''] = /^(?:-D|(?=--with-))([\w-]+)(?::\w+)?=\/etc\//.exec(arg) ?? [];
    return name !== '' && words.includes(name);
  });
  // Nothing is installed to such a folder. The build may be asking another package where it is.
  const conditions = placesOf(complaint, draft.project).flatMap(({ path, line }) =>
    conditionsAt(draft.project, path, line).slice(0, 2),
  );
  const isAsked = (name: string) =>
    words.includes(name) || conditions.some((text) => text.includes(name.replaceAll('-', '_')));
  const folders = draft.switches.flatMap(({ name }) => {
    if (!name.endsWith('dir') || !isAsked(name.replace(/^with-/, ''))) return [];
    if (draft.system.style === 'meson') return `-D${name}={prefix}/absent`;
    return name.startsWith('with-') && /error: .*\bdir(ectory)?\b/.test(complaint) ? `--${name}={prefix}/absent` : [];
  });
  if (settings.length === 0) settings.push(...folders);
  return append(draft, 'args', settings) && `with ${settings.join(' ')}`;
};

export const isInExtras: DraftRule = ({ draft, complaint }) => {
  const extra = placesOf(complaint, draft.project).findLast(
    ({ path }) => NOT_A_LIBRARY.test(path) && !path.endsWith('.cmake'),
  );
  return extra && prepareWith(draft, 'cp', '/dev/null', extra.path) && `without ${posix.dirname(extra.path)}/`;
};

/** A folder whose build files make no library is for programs or data. */
export const withoutFolder: DraftRule = ({ draft, complaint }) => {
  const { project } = draft;
  const makesLibrary = (folder: string) =>
    project.files.some(
      (path) =>
        path.startsWith(`${folder}/`) &&
        /(^|[^\w.]|add_)(static_|shared_|both_)?librar(y|ies)\s*\(|install_headers/i.test(project.read(path)),
    );
  const { path } =
    placesOf(complaint, project).find(({ path }) => /\/(meson\.build|CMakeLists\.txt)$/.test(path)) ?? {};
  const folder = posix.dirname(path ?? '');
  return path && !makesLibrary(folder)
    ? prepareWith(draft, 'cp', '/dev/null', path) && `without ${folder}/`
    : undefined;
};

export const isUnderOption: DraftRule = ({ draft, complaint }) => {
  const conditions = placesOf(complaint, draft.project).flatMap(({ path, line }) =>
    conditionsAt(draft.project, path, line),
  );
  const named = conditions.flatMap((text) => {
    const words = text.replaceAll('-', '_').split(/\W+/);
    return draft.switches.filter((each) =>
      [each.name, `x${each.name}`].some((name) => words.includes(name.replaceAll('-', '_'))),
    );
  });
  return turnOff(
    draft,
    named
      .filter(
        (each) => isOn(draft, each) && !isOff(draft, each) && each.arg(false) && !/shared|static/i.test(each.name),
      )
      .slice(0, 1),
  );
};

/** What was turned off to get round one failure may be a generator that the library needs. */
export const missesOwnPart: DraftRule = ({ draft, complaint }) => {
  const own = draft.ownStems();
  const sought = /Dependency (?:lookup for |")([\w.+-]+)|Program '([\w.+-]+)'/.exec(complaint)?.slice(1).join('') ?? '';
  const stems = stemsIn(sought);
  if (!stems.some((stem) => own.includes(stem))) return undefined;
  const isPart = ({ name }: Switch) => stems.includes(subjectOf(name)) && !own.includes(subjectOf(name));
  const part = draft.switches.find((each) => isPart(each) && isOff(draft, each));
  if (part) draft.lessons.switches.set(part.name, true);
  return part && `with ${part.name} on`;
};

export const namesOption: DraftRule = ({ draft, complaint }) => {
  const stems = subjectsOf(complaint).filter((stem) => !draft.ownStems().includes(stem));
  const named = draft.switches.filter(
    (each) => each.initial !== false && !isOff(draft, each) && stems.includes(subjectOf(each.name)),
  );
  return turnOff(
    draft,
    named.filter(({ name }) => !/shared|static/i.test(name)),
  );
};

/** A file that does not compile often has the name of the option that it is for. */
export const failsInOptionalPart: DraftRule = ({ draft, complaint }) => {
  const files = [...complaint.matchAll(/^(\S+)\.c\w*:\d+:\d+: (?:fatal )?error/gm)].map(([, path = '']) => path);
  const stems = files.flatMap(stemsIn).filter((stem) => stem.length > 2 && !draft.ownStems().includes(stem));
  const named = draft.switches.filter(
    (each) => isOn(draft, each) && !isOff(draft, each) && stems.includes(subjectOf(each.name)),
  );
  return turnOff(
    draft,
    named.filter(({ name }) => !/shared|static|thread/i.test(name)),
  );
};

export const looksForFile: DraftRule = ({ draft, output, target }) => {
  const path = /^checking for "?(\/[^\s"]+)"?\.\.\. configure: error: cannot check for file/m.exec(output)?.[1];
  if (!path) return undefined;
  const isThere = target.os === 'linux' && /^\/(dev\/(u?random|zero|null|ptmx|tty|std\w+)|proc\/self\/\w+)$/.test(path);
  const answer = `ac_cv_file_${path.replace(/\W/g, '_')}=${isThere ? 'yes' : 'no'}`;
  return append(draft, 'args', [answer]) && `with ${answer}`;
};

/** Automake insists on each conditional, though configure may set it only in a part that is turned off. */
export const lacksConditional: DraftRule = ({ draft, output }) => {
  const name = /configure: error: conditional "(\w+)" was never defined/.exec(output)?.[1];
  return name && append(draft, 'args', [`${name}_TRUE=#`]) && `with ${name} false`;
};

export const withDefaults: DraftRule = ({ draft }) => {
  const before = draft.recipe().build?.args?.join();
  draft.lessons.plain = true;
  return before === draft.recipe().build?.args?.join() ? undefined : "with more of the project's own defaults";
};

/** What tspkg turned off by its name may be no switch at all. configure then stops at the `no` that it was given. */
export const refusesNo: DraftRule = ({ draft, complaint }) =>
  /configure: error: .*(\W['"`]no['"`]|[:=] ?no\b|\w no\.?$|\bno\/)/m.test(complaint)
    ? leaveAlone(draft, /^with-/)
    : undefined;

/** Debian's build has none of the options that tspkg adds unasked. */
export const withoutOurOptions: DraftRule = ({ draft, code, complaint }) =>
  code === 'no-library' || /configure: error|CMake Error|ERROR: |undefined symbol|No rule to make/.test(complaint)
    ? leaveAlone(draft, /./)
    : undefined;

function leaveAlone(draft: Draft, names: RegExp): string | undefined {
  const { untouched = [], switches: learnt } = draft.lessons;
  const own = draft.switches.filter(
    (each) => names.test(each.name) && !learnt.has(each.name) && isOff(draft, each) && !isForExtras(each.name),
  );
  draft.lessons.untouched = [...untouched, ...own.map(({ name }) => name)];
  return `with the defaults of ${own.map(({ name }) => name).join(', ')}`;
}

export const withNextSystem: DraftRule = ({ draft }) =>
  draft.nextSystem() ? `in the ${draft.system.style} style` : undefined;

function subjectOf(option: string): string {
  return stemOf(option.replace(/^(.*?[-_])?(enable|with|use|build|have)[-_]|[-_]support$/gi, ''));
}

function isOn(draft: Draft, { name, initial }: Switch): boolean {
  return initial !== false || (draft.recipe().build?.args ?? []).some((arg) => readArg(arg)?.name === name);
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
