import { shellQuote } from '../../base/text/shell.ts';
import { isPlainPath } from '../environment.ts';
import { MAKE_HOST_COMPILERS } from './make-host-compilers.ts';
import { MAKE_REFRESH } from './make-refresh.ts';

export const SUB_MAKE = 'etc/make/sub-make';

/** Finds in make's arguments its folder, its Makefiles, and whether it is to build anything. */
const READ_ARGUMENTS = `_tspkg_line='
'
_tspkg_folder=. _tspkg_files= _tspkg_option= _tspkg_goal=
for _tspkg_word; do
  [ -n "$_tspkg_option" ] || case $_tspkg_word in
    --directory | --file | --makefile) _tspkg_option=\${_tspkg_word#--}; continue ;;
    --directory=* | --file=* | --makefile=*) _tspkg_option=\${_tspkg_word#--} _tspkg_word=\${_tspkg_word#*=} ;;
    -v | --version | -h | --help) _tspkg_goal=none; break ;;
    --* | [!-]*=* | [0-9] | [0-9][0-9]) continue ;;
    -*)
      _tspkg_option=\${_tspkg_word#"\${_tspkg_word%%[CfEIoOW]*}"}
      _tspkg_word=\${_tspkg_option#?}
      case $_tspkg_option in '' | O*) _tspkg_option=; continue ;; ?) continue ;; esac ;;
    *clean) _tspkg_goal=\${_tspkg_goal:-none}; continue ;;
    *) _tspkg_goal=some; continue ;;
  esac
  case $_tspkg_option:$_tspkg_word in
    C*:/* | directory*:/*) _tspkg_folder=$_tspkg_word ;;
    C* | directory*) _tspkg_folder=$_tspkg_folder/$_tspkg_word ;;
    f*:- | f*:/dev/* | f*:/proc/*) _tspkg_files=$_tspkg_files$_tspkg_line ;;
    f* | makefile*) _tspkg_files=$_tspkg_files$_tspkg_word$_tspkg_line ;;
  esac
  _tspkg_option=
done`;

/** Shell for the start of make's launcher. `self` is the command by which `$(MAKE)` comes back to it. */
export function beforeMake(root: string, self = isPlainPath(root) ? `${root}/bin/make` : 'gmake'): string {
  return `${READ_ARGUMENTS}
if [ ! -d "$_tspkg_folder/CMakeFiles" ] && command -v cc-for-build >/dev/null; then
  export MAKE=${shellQuote(self)}
  if [ "$_tspkg_goal" != none ]; then
    _tspkg_fault=$(${shellQuote(`${root}/${MAKE_REFRESH}`)} "$_tspkg_folder")
    [ -z "$_tspkg_fault" ] || { echo "make: *** $_tspkg_fault.  Stop." >&2; exit 2; }
  fi
  _tspkg_rest=$(awk -f ${shellQuote(`${root}/${MAKE_HOST_COMPILERS}`)} "$_tspkg_folder" "$_tspkg_files" "$@" 2>/dev/null)
  set -f; IFS=$_tspkg_line
  set -- "$@" $_tspkg_rest
fi`;
}

/**
 * What `$(MAKE)` is after `include tspkg.mk`: the same make, in the environment's PATH, since a Makefile that does not
 * include the file may well say `CC = gcc`. One that is handed another compiler is left to it.
 */
export function subMake(root: string): string {
  const bin = shellQuote(`${root}/bin`);
  return `#!/bin/sh
TSPKG_MAKE=$(command -v "$TSPKG_MAKE") || exit 127
for _tspkg_word; do
  case $_tspkg_word in CC=*${shellQuote(root.slice(root.lastIndexOf('/')))}/bin/cc*) ;; CC=*) exec "$TSPKG_MAKE" "$@" ;; esac
done
case $PATH in ${bin}:*) ;; *) PATH=${bin}:$PATH ;; esac
${beforeMake(root, shellQuote(`${root}/${SUB_MAKE}`).replaceAll('$', '$$$$'))}
exec "$TSPKG_MAKE" "$@"
`;
}
