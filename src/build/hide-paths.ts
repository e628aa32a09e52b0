import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { shellQuote } from '../base/text/shell.ts';
import type { Toolchain } from '../step/toolchain.ts';
import { filesUnder } from './find-files.ts';
import { type Folders, PREFIX } from './job.ts';
import { withCompilerPrelude } from './prelude.ts';

/** Takes the compiler and then its arguments. An object that holds the path is compiled again, from the preprocessor's text. */
const SCRIPT = `export TSPKG_HIDING=1
"$@" || exit
compiler=$1 out= source= open=
shift
for word do
  shift
  case $open$word in
    -o | -MF | -MT | -MQ) open=$word: ;;
    -o:*) out=$word open= ;;
    -M[FTQ]:*) open= ;;
    -c | -MD | -MMD | -MP) ;;
    *.c | *.cc | *.cpp | *.cxx) source=$word ;;
    *) set -- "$@" "$word" ;;
  esac
done
[ -n "$source" ] || exit 0
[ -n "$out" ] || out=$(basename "$source" | sed 's/[^.]*$/o/')
grep -qF "$work" "$out" || exit 0
case $source in *.c) language=cpp-output ;; *) language=c++-cpp-output ;; esac
"$compiler" "$@" -E "$source" -o "$out.text" &&
  sed "/^#/!{s|$work/deps|$prefix|g;s|$work|$prefix|g;}" "$out.text" | "$compiler" "$@" -w -c -x $language - -o "$out"
`;

/** Some libraries record how they were built, with paths that differ on each machine and lead nowhere afterwards. */
export function withHiddenPaths(toolchain: Toolchain, { work }: Folders): Toolchain {
  const script = join(work, 'hide-paths');
  writeFileSync(script, `work=${shellQuote(work)} prefix=${PREFIX}\n${SCRIPT}`);
  const prelude = `case " $* " in *" -c "*) [ -n "$TSPKG_HIDING" ] || exec sh ${shellQuote(script)} "$0" "$@" ;; esac`;
  return withCompilerPrelude(toolchain, prelude);
}

/** A header may record the same. */
export function hidePathsInHeaders(tree: string, { work, deps }: Folders): void {
  for (const [path, file] of filesUnder(tree)) {
    const text = /\.h\w*$/.test(path) ? readFileSync(file, 'latin1') : '';
    // A header that is included by such a path is really not there.
    const hidden = text.replace(/^(?!\s*#\s*include).+/gm, (line) =>
      line.replaceAll(deps, PREFIX).replaceAll(work, PREFIX),
    );
    if (hidden !== text) writeFileSync(file, hidden, 'latin1');
  }
}
