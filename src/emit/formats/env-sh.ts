import { shellQuote } from '../../base/text/shell.ts';
import { profileFolder } from '../../model/profile.ts';
import { LINKS } from '../../model/project-folder.ts';
import { ADDED, type Addition } from '../addition.ts';
import { ENTERED } from '../enter.ts';
import type { Environment } from '../environment.ts';
import { variablesOf } from '../variables.ts';

/** What `enter` does, in sh, and so that zsh, which splits no variable into words, runs it too. */
const FUNCTIONS = `_tspkg_leave() {
  _tspkg_rest="\${${ENTERED}-} "
  ${ENTERED}=
  while [ -n "$_tspkg_rest" ]; do
    _tspkg_name=\${_tspkg_rest%% *} _tspkg_rest=\${_tspkg_rest#* }
    case $_tspkg_name in '' | [0-9]* | *[!A-Za-z0-9_]*) continue ;; PATH) _tspkg_gap=: ;; *) _tspkg_gap=' ' ;; esac
    eval "_tspkg_text=\\\${${ADDED}$_tspkg_name-} _tspkg_own=\\\${$_tspkg_name-}"
    unset "$_tspkg_name" "${ADDED}$_tspkg_name"
    [ -n "$_tspkg_text" ] || continue
    _tspkg_text=$_tspkg_gap$_tspkg_text$_tspkg_gap _tspkg_own=$_tspkg_gap$_tspkg_own$_tspkg_gap
    case $_tspkg_own in *"$_tspkg_text"*)
      _tspkg_own=\${_tspkg_own%%"$_tspkg_text"*}$_tspkg_gap\${_tspkg_own#*"$_tspkg_text"} ;;
    esac
    _tspkg_own=\${_tspkg_own#?}
    [ -z "\${_tspkg_own%?}" ] || export "$_tspkg_name=\${_tspkg_own%?}"
  done
}
_tspkg_set() {
  export "$1=$2" "${ENTERED}=\${${ENTERED}:+$${ENTERED} }$1"
}
# NAME TEXT SEPARATOR first|last|optimise|fallback
_tspkg_add() {
  eval "_tspkg_own=\\\${$1-}"
  _tspkg_text=$2
  case "$4 $_tspkg_own" in 'fallback '?*) return 0 ;; optimise*' -O'*) ;; optimise*) _tspkg_text="$_tspkg_level\${2:+ $2}" ;; esac
  [ -n "$_tspkg_text" ] || return 0
  export "${ADDED}$1=$_tspkg_text"
  if [ "$4" = last ]; then _tspkg_set "$1" "\${_tspkg_own:+$_tspkg_own$3}$_tspkg_text"
  else _tspkg_set "$1" "$_tspkg_text\${_tspkg_own:+$3$_tspkg_own}"; fi
}`;

export function envSh(environment: Environment): string {
  const { root, target } = environment;
  const { set, add, level } = variablesOf(environment);
  const setting = ([name, value]: [string, string]) =>
    value ? `_tspkg_set ${name} ${shellQuote(value)}` : `unset ${name}`;
  const place = `${LINKS}/${profileFolder(environment.profile.name)}${target.name}`;
  const link = `$_tspkg_rest/${place}`;
  return `# The environment for ${target.name}. Read it with: . ${place}/env.sh
${FUNCTIONS}

_tspkg_level=${shellQuote(level)}
_tspkg_leave
${Object.entries(set).map(setting).join('\n')}
${add.map(adding).join('\n')}

# A CMake build folder sees later changes only through the project's link.
_tspkg_rest=$PWD
while case $_tspkg_rest in */*) ! [ "${link}" -ef ${shellQuote(root)} ] ;; *) false ;; esac; do
  _tspkg_rest=\${_tspkg_rest%/*}
done
[ ! "${link}" -ef ${shellQuote(root)} ] || CMAKE_TOOLCHAIN_FILE=${link}/toolchain.cmake

unset -f _tspkg_leave _tspkg_set _tspkg_add
unset _tspkg_rest _tspkg_name _tspkg_gap _tspkg_text _tspkg_own _tspkg_level
`;
}

function adding({ name, text, separator = ' ', last, optimise, fallback }: Addition): string {
  const how = fallback ? 'fallback' : optimise ? 'optimise' : last ? 'last' : 'first';
  return ['_tspkg_add', name, text, separator, how].map(shellQuote).join(' ');
}
