import { shellQuote } from '../../base/text/shell.ts';
import { ADDED } from '../addition.ts';
import { needOnHost } from './host-programs.ts';

/** Anything else is `setup`, which may be left unsaid. */
const OTHER_COMMANDS =
  `compile configure devenv dist env2mfile fmt format help init install introspect reprotest rewrite
  runpython subprojects test unstable-coredata wrap --internal -h --help -v --version`.split(/\s+/);

/** Meson puts CFLAGS after the flags of its build type, so the `-O2` that the environment has added would win. */
function withoutOurLevel(name: string): string {
  const added = `${ADDED}${name}`;
  return `_tspkg_own=" $${name} "
case "$${added} :$_tspkg_own" in '-O2 '*:*" $${added} "*)
  ${name}="\${_tspkg_own%%" $${added} "*}\${${added}#-O2} \${_tspkg_own#*" $${added} "}"
  ${added}=\${${added}#-O2} ;;
esac`;
}

/** Starts the host's Meson, where the project has none among its tools. */
export function mesonLauncher(root: string): string {
  return `#!/bin/sh\n${needOnHost('meson')}\n${beforeMeson(root)}\nexec "$_tspkg_program" "$@"\n`;
}

/** Shell that gives Meson the cross file for a new build folder, unless it is given one or the host's compiler. */
export function beforeMeson(root: string): string {
  const ours = shellQuote(`${root}/meson.ini`);
  return `case $1 in ${OTHER_COMMANDS.join(' | ')}) ;; *)
${['CFLAGS', 'CXXFLAGS'].map(withoutOurLevel).join('\n')}

# A build folder sees later changes only through the project's link.
_tspkg_file=\${CMAKE_TOOLCHAIN_FILE%/*}/meson.ini _tspkg_search=
[ "$_tspkg_file" -ef ${ours} ] || _tspkg_file=${ours}
[ "$TSPKG_ROOT" != ${shellQuote(root)} ] || _tspkg_search=$PKG_CONFIG_PATH
case $CC in *-for-build) _tspkg_file= ;; esac
for _tspkg_word in . "$@"; do
  case $_tspkg_word in
    --cross-file*) _tspkg_file= ;;
    -Dpkg_config_path=* | pkg_config_path=* | --pkg-config-path*) _tspkg_search= ;;
    *) [ ! -f "$_tspkg_word/meson-private/cmd_line.txt" ] || _tspkg_file= ;;
  esac
done
[ -z "$_tspkg_file" ] || set -- "$@" --cross-file "$_tspkg_file"
# The cross file's value, which hides a PKG_CONFIG_PATH from outside, would hide this one too.
[ -z "$_tspkg_search" ] || set -- "$@" "-Dpkg_config_path=$(printf %s "$_tspkg_search" | tr : ,)"
esac`;
}
