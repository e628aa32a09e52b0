import { shellWords } from '../../base/text/shell.ts';
import { LISTS_ARE_LINES, SPLIT_WORDS } from '../common/response-file.ts';

/** GNU's `as`, as a POSIX shell script over clang's assembler. Several inputs are one source, as they are there. */
export function assemblerScript(clang: readonly string[]): string {
  const compiler = `${shellWords(clang)} -fintegrated-as -c -x assembler`;
  return `${LISTS_ARE_LINES}
args= inputs= out=a.out
add() { args=$args$IFS$*; }
while [ $# -gt 0 ]; do
  a=$1
  shift
  case $a in -o|-I|--defsym|-defsym|--MD|-march|-mabi|-arch|--debug-prefix-map)
    [ $# -gt 0 ] || { echo "as: error: $a: missing argument" >&2; exit 1; }
    v=$1; shift ;;
    *) v=\${a#*=} ;;
  esac
  case $a in
    --version) exec ${shellWords(clang)} --version ;;
    -o) out=$v ;;
    -o*) out=\${a#-o} ;;
    -I) add "-I$v" ;;
    --defsym*|-defsym*) add "-Wa,-defsym,$v" ;;
    --MD) printf '%s\\n' "as: error: $a is not supported: compile a .S file with cc -MD" >&2; exit 1 ;;
    --debug-prefix-map*) add "-fdebug-prefix-map=$v" ;;
    -march|-mabi) add "$a=$v" ;;
    --32|--64) add "-m\${a#--}" ;;
    -g|--gen-debug|--gstabs*) add -g ;;
    --gdwarf2|-gdwarf2) add -gdwarf-2 ;;
    --gdwarf-*) add "\${a#-}" ;;
    -W|--no-warn) add -Wa,--no-warn ;;
    -mimplicit-it=*) add "-Wa,$a" ;;
    -meabi=5|-mthumb-interwork|-arch|--warn|-Qy|-Qn|--traditional-format) ;;
    -a64|-many|-mppc64|-mpower[0-9]*|-call_nonpic|-mno-shared) ;;
    -KPIC) add -fPIC ;;
    -I*|-m*|-E[LB]|-f[pP][iI][cC]|-v) add "$a" ;;
    -|--) inputs=$inputs$IFS/dev/stdin ;;
    -*) add -Xassembler "$a" ;;
    @*) set -- $(${SPLIT_WORDS} <"\${a#@}") "$@" ;;
    *) inputs=$inputs$IFS$a ;;
  esac
done
set -- $inputs
[ $# -gt 1 ] || exec ${compiler} $args -o "$out" "\${1:--}"
printf '%s\\n' "$@" | sed 's/["\\\\]/\\\\&/g; s/.*/.include "&"/' | ${compiler} $args -o "$out" -
`;
}
