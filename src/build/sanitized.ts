import { shellQuote, shellWords } from '../base/text/shell.ts';
import type { Toolchain } from '../step/toolchain.ts';
import type { Folders, Job } from './job.ts';
import { withCompilerPrelude } from './prelude.ts';

/** Names each source from the folder that the compiler runs in. */
const RELATIVE_SOURCES = (work: string) => `case $PWD/ in ${shellQuote(work)}/*)
  up=$(printf %s "\${PWD#${shellQuote(work)}}" | sed 's,/[^/]*,../,g')
  for word; do
    shift
    case $word in ${['c', 'cc', 'cpp', 'cxx'].map((end) => `${shellQuote(work)}/*.${end}`).join('|')}) word=$up\${word#${shellQuote(work)}/} ;; esac
    set -- "$@" "$word"
  done ;;
esac`;

export function isSanitized({ profile, spec }: Pick<Job, 'profile' | 'spec'>): boolean {
  return [...profile.cflags, ...(spec.cflags ?? [])].some((flag) => flag.startsWith('-fsanitize='));
}

/** Sanitizers write the names of files into an object as they were given, whatever `-ffile-prefix-map` says. */
export function withoutPathsInReports(toolchain: Toolchain, { work }: Folders): Toolchain {
  return withCompilerPrelude(
    toolchain,
    `${RELATIVE_SOURCES(work)}\nset -- ${shellWords(toolchain.bareNameFlags ?? [])} "$@"`,
  );
}
