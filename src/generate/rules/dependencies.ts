// Which libraries a build turns out to need.
import type { Candidate } from '../brief.ts';
import type { Draft } from '../draft.ts';
import { muslRemedies, probedTypes, withoutHints } from '../musl-gaps.ts';
import { stemOf } from '../words.ts';
import { withDefaults } from './options.ts';
import { append, type DraftRule, prepareWith, subjectsOf, whatConfigureNames } from './rule.ts';

const needsOneOf =
  (isLinked: boolean): DraftRule =>
  ({ draft, complaint, isUsable }) => {
    const usable = unusedIn(draft, complaint).filter(({ name, linked }) => linked === isLinked && isUsable(name));
    // Of several that would do, as with TLS libraries, one is enough.
    return use(draft, usable.slice(0, /\bor\b|\beither\b/.test(complaint) ? 1 : undefined));
  };

export const needsLibrary = needsOneOf(true);

/** What Debian's build of the library does not link is most often for a program, which an option may leave out. */
export const needsOtherLibrary: DraftRule = (found) => {
  const { draft, complaint, isUsable } = found;
  const isNamed = unusedIn(draft, complaint).some(({ name }) => isUsable(name));
  const isDebians = draft.brief.rules !== undefined && complaint.includes('configure: error');
  return (isNamed && isDebians && withDefaults(found)) || needsOneOf(false)(found);
};

/** Some configure scripts look only in /usr and its like, unless an option gives them the library's prefix. */
export const overlooksLibrary: DraftRule = ({ draft, complaint }) => {
  if (draft.system.style !== 'autotools' || !complaint.includes('configure: error')) return undefined;
  const subjects = subjectsOf(complaint.slice(complaint.indexOf('configure: error')));
  const stems = draft
    .dependencies()
    .filter((each) => each.stems.some((stem) => subjects.includes(stem)))
    .flatMap((each) => each.stems);
  const args = draft.switches.flatMap(({ name }) => {
    const [, subject = ''] = /^with-(.+?)(?:-(?:prefix|dir|root|home))?$/.exec(name) ?? [];
    return subject && stems.includes(stemOf(subject)) ? `--${name}={deps}` : [];
  });
  return append(draft, 'args', args) && `with ${args.join(' ')}`;
};

export const needsGlibc: DraftRule = ({ draft, complaint, output, target, isUsable }) => {
  if (target.libc !== 'musl') return undefined;
  const { musl } = draft.lessons;
  const remedies = muslRemedies(complaint);
  const dependencies = remedies.dependencies.filter((name) => !musl.dependencies.includes(name) && isUsable(name));
  const probed = complaint.includes('unknown type name') ? probedTypes(draft.project.read('configure')) : [];
  const offered = new Set([...remedies.cflags, ...probed, ...withoutHints(output)]);
  const cflags = [...offered].filter((flag) => !musl.cflags.includes(flag));
  const headers = remedies.headers.filter((name) => !musl.headers.includes(name) && draft.system.style !== 'sources');
  musl.dependencies.push(...dependencies);
  musl.cflags.push(...cflags);
  musl.headers.push(...headers);
  const added = [...dependencies, ...cflags, ...headers.map((name) => `an empty ${name}`)];
  return added.length > 0 ? `with ${added.join(' ')}` : undefined;
};

/** A failed build says which of the C library's headers has a name that the code takes for granted. */
export const overlooksDeclaration: DraftRule = ({ draft, output, target }) => {
  const { cflags } = draft.lessons.musl;
  const flags = [...output.matchAll(/^[\w ]+ is declared in <(\S+)>$/gm)].map(([, header]) => `-include${header}`);
  const added = [...new Set(flags)].filter((flag) => !cflags.includes(flag));
  if (target.libc !== 'musl' || added.length === 0) return undefined;
  cflags.push(...(cflags.includes('-D_GNU_SOURCE=') ? [] : ['-D_GNU_SOURCE=']), ...added);
  return `with ${added.join(' ')}`;
};

const GNU_STRERROR = `#if !defined __ASSEMBLER__ && !defined strerror_r
#include <string.h>
#ifndef __GLIBC__
static __inline__ char *gnu_strerror_r(int code, char *text, size_t size) { strerror_r(code, text, size); return text; }
#define strerror_r gnu_strerror_r
#endif
#endif
`;

/** glibc's `strerror_r` returns the text, and musl's a number. */
export const wantsGnuStrerror: DraftRule = ({ draft, output, target }) => {
  const isTaken = /error: .*(\[-Wint-conversion\]|rvalue of type 'int').*\n.*\bstrerror_r\b/.test(output);
  if (target.libc !== 'musl' || !isTaken) return undefined;
  if (!prepareWith(draft, 'sh', '-c', 'printf %s "$0" >{source}/gnu-strerror.h', GNU_STRERROR)) return undefined;
  draft.lessons.musl.cflags.push('-D_GNU_SOURCE=', '-include{source}/gnu-strerror.h');
  return "with glibc's kind of strerror_r";
};

export const withDebiansLibraries: DraftRule = ({ draft, isUsable, complaint, code }) => {
  const isMissing =
    code === 'no-library' ||
    /not found|not find|undefined symbol|required|configure: error|CMake Error|ERROR/.test(complaint);
  const used = draft.dependencies();
  const unused = draft.brief.candidates.filter((each) => each.linked && !used.includes(each));
  // Where configure stops at a library that it has, more of them would only take time.
  const subjects = whatConfigureNames(complaint);
  return isMissing && !used.some(({ stems }) => stems.some((stem) => subjects.includes(stem)))
    ? use(
        draft,
        unused.filter(({ name }) => isUsable(name)),
      )
    : undefined;
};

/** The candidates that a complaint names, and that the build does not have. */
export function unusedIn(draft: Draft, complaint: string): Candidate[] {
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

export function use(draft: Draft, candidates: readonly Candidate[]): string | undefined {
  for (const candidate of candidates) {
    draft.uses.set(candidate.name, true);
    // An automatic feature stays off unless it is asked for.
    const [gate] = draft.switchesFor(candidate).sort((a, b) => a.name.length - b.name.length);
    if (gate?.initial === false) draft.lessons.switches.set(gate.name, true);
  }
  return candidates.length > 0 ? `with ${candidates.map(({ name }) => name).join(', ')}` : undefined;
}
