import type { Target } from '../../model/target/target.ts';
import type { Draft } from '../draft.ts';
import { stemOf, stemsIn } from '../words.ts';

/** A build that failed. */
export interface Trial {
  readonly target: Target;
  /** The error's code. */
  readonly code: string;
  /** What the failed command printed, or else the error's own lines. */
  readonly output: string;
  /** Whether a library or a tool can be had for the target. */
  isUsable(name: string): boolean;
}

export interface Case extends Trial {
  readonly draft: Draft;
  readonly complaint: string;
}

/** Changes the draft and says how, or leaves it and gives undefined. */
export type DraftRule = (found: Case) => string | undefined;

export function append(
  draft: Draft,
  key:
    | 'tools'
    | 'host-programs'
    | 'args'
    | 'cflags'
    | 'headers'
    | 'make-args'
    | 'goals'
    | 'ignore-errors'
    | 'ignore-flags',
  words: readonly string[],
): true | undefined {
  const old = draft.lessons.build[key] ?? [];
  draft.lessons.build[key] = [...new Set([...old, ...words])];
  return words.some((word) => !old.includes(word)) || undefined;
}

/** Adds a command to `prepare`, unless it is there. */
export function prepareWith(draft: Draft, ...command: string[]): true | undefined {
  const old = draft.lessons.build.prepare ?? [];
  if (old.some((each) => each.join('\0') === command.join('\0'))) return undefined;
  draft.lessons.build.prepare = [...old, command];
  return true;
}

/** Has `prepare` change one line of a build file by a command of sed. */
export function editLine(draft: Draft, { path, line }: { path: string; line: number }, edit: string): true | undefined {
  return prepareWith(draft, 'sh', '-c', 'sed "$0" "$1" >"$1.new" && mv "$1.new" "$1"', `${line}${edit}`, path);
}

/** The stems of what a complaint may be about. A compiler's quotes its source, so only a missing file counts there. */
export function subjectsOf(complaint: string): string[] {
  const isConfiguring = /configure: error|CMake Error|ERROR: |undefined macro|syntax error near/.test(complaint);
  const files = [
    ...complaint.matchAll(
      /'(\S+)' file not found|unable to find library -l(\S+)|Package '?([\w.+-]+)'?,? (?:was not|required by|not) |([\w.+-]+)-config: (?:command )?(?:not found|No such file)/g,
    ),
  ];
  const text = complaint.replace(
    /^Call Stack[\s\S]*?(?=^CMake|$(?![\s\S]))|^Consider adjusting[\s\S]*|\S*(CMakeLists\.txt|meson\.build):\d+/gm,
    '',
  );
  const words = isConfiguring
    ? text.replace(/ -l(?=\w)/g, ' ').split(/[^\w.+-]+/)
    : files.flatMap(([, ...names]) => names.join('').split('/'));
  return words
    .filter((word) => !/^error$/i.test(word))
    .flatMap((word) => [stemOf(word), ...stemsIn(word.replace(/\.h$/, ''))])
    .filter(Boolean);
}

/** The stems in the one line with which configure stops. */
export function whatConfigureNames(complaint: string): string[] {
  return subjectsOf(/configure: error: .*/.exec(complaint)?.[0] ?? '');
}
