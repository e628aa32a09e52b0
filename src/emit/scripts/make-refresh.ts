import { shellQuote } from '../../base/text/shell.ts';
import { profileFolder } from '../../model/profile.ts';
import { LINKS, MANIFEST } from '../../model/project-folder.ts';
import { type Environment, environmentId } from '../environment.ts';
import { REFRESHED, STAMPS } from '../link.ts';

export const MAKE_REFRESH = 'etc/make/refresh';

const NOT_BUILT_IN = ['.git', '.hg', '.svn', LINKS, 'node_modules'].map((name) => `-name ${name}`).join(' -o ');

/** A folder with one of these is another project's or another tool's. */
const FOREIGN = [MANIFEST, 'CMakeCache.txt', 'meson-private', 'CACHEDIR.TAG', 'pyvenv.cfg'];

/**
 * Make knows nothing of libraries that a Makefile names by `-l`. So the first make in a folder after a change dates the
 * objects and programs there back to 1970, and make remakes those that it has a rule for. Nothing is deleted, and no
 * other file is touched: to remake `configure` or a `config.h` could fail or lose work.
 */
export function makeRefresh(environment: Environment): string {
  const id = environmentId(environment);
  const stamp = `${STAMPS}/${environment.target.name}`;
  return `#!/bin/sh
# FOLDER [TSPKG.MK]: readies a folder for make, or prints why make must not run there.
CDPATH= cd -P -- "$1" 2>/dev/null || exit 0
# CMake's Makefiles see to this by themselves.
[ ! -d CMakeFiles ] || exit 0
stamp=\${2%/*/*}/${stamp} above=$PWD/
until [ -f "$stamp" ]; do
  case $above in */*) above=\${above%/*} ;; *) exit 0 ;; esac
  stamp=$above/${LINKS}/${profileFolder(environment.profile.name)}${stamp}
done

read -r current <"$stamp"
if [ "$current" != ${shellQuote(id)} ]; then
  echo "the libraries have changed since this shell entered tspkg's environment: enter it again, or use \\\`tspkg run\\\`"
  exit
fi
if [ -f config.status ]; then
  case $(grep -s '^CC *=' Makefile) in
    */${id}/*) ;;
    */envs/????????????????????????????????/bin/*) echo 'the libraries have changed since configure ran: run it again'; exit ;;
  esac
fi
[ ! -f "$stamp${REFRESHED}" ] || while IFS= read -r folder; do
  case $PWD/ in "$folder"/*) exit ;; esac
done <"$stamp${REFRESHED}"

old() {
  find . -type d \\( ${NOT_BUILT_IN} \\) -prune -o -type f -size +0 ! -newer "$stamp" \\( "$@" \\) -print 2>/dev/null |
    while IFS= read -r file; do
      folder=\${file%/*}
      while [ "$folder" != . ]; do
        case $folder in ./*) ;; *) continue 2 ;; esac
        for mark in ${FOREIGN.join(' ')}; do [ ! -e "$folder/$mark" ] || continue 3; done
        folder=\${folder%/*}
      done
      printf '%s\\n' "$file"
    done
}
each() { tr '\\n' '\\0' | xargs -0 sh -c '[ $# = 0 ] || exec '"$1"' "$@"' sh; }
binary() { LC_ALL=C each 'grep -sIL .'; }
# Programs come out older than objects, so that they are linked again even where no object can be remade.
old -name '*.exe' -o -name '*.wasm' -o -perm -100 | binary | each 'touch -ct 197001020000' &&
  { old -name '*.o' -o -name '*.obj' | binary; old -name '*.lo'; } | each 'touch -ct 197001030000' || {
  echo 'the libraries have changed, and some of what was built before belongs to another user: run \`make clean\`'
  exit
}
{ printf '%s\\n' "$PWD" >>"$stamp${REFRESHED}"; } 2>/dev/null || :
`;
}
