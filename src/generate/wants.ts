import type { Style } from '../build/spec.ts';
import type { Candidate } from './brief.ts';
import { type Survey, textOf } from './survey.ts';
import { stemOf } from './words.ts';

interface Search {
  readonly name: string;
  readonly required: boolean;
}

const SEARCHES: Partial<Record<Style, (project: Survey) => Search[]>> = {
  meson: (project) =>
    [...textOf(project, /meson\.build$/).matchAll(/\b(?:dependency|find_library)\s*\(\s*'([^']*)'([^)]*)/g)].map(
      ([, name = '', rest = '']) => ({ name, required: !/required\s*:\s*(?!\s|true)/.test(rest) }),
    ),
  cmake: (project) =>
    [...textOf(project, /CMakeLists\.txt$/).matchAll(/\bfind_package\s*\(\s*([\w-]+)([^)]*)/gi)].map(
      ([, name = '', rest = '']) => ({ name, required: /REQUIRED/.test(rest) }),
    ),
  // With no third argument the macro fails the script, and at the start of a line it is under no condition.
  autotools: (project) =>
    [...textOf(project, /^configure\.(ac|in)$/).matchAll(/^PKG_CHECK_MODULES\([^,]*,([^,)]*)\)/gm)].flatMap(
      ([, list = '']) => (list.match(/[a-z][\w.+-]*/gi) ?? []).map((name) => ({ name, required: true })),
    ),
};

/** How a project's build files ask for a library, where they can be seen to. */
export function wantOf(style: Style, project: Survey, { stems }: Candidate): 'required' | 'optional' | undefined {
  const own = SEARCHES[style]?.(project).filter(({ name }) => stems.includes(stemOf(name))) ?? [];
  return own.length === 0 ? undefined : own.some(({ required }) => required) ? 'required' : 'optional';
}
