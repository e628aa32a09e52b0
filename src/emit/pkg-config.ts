import { shellQuote } from '../base/text/shell.ts';
import { isStatic, type Target } from '../model/target/target.ts';
import { IS_HOST_FOLDER } from './host-folders.ts';

/** The variables with which pkg-config sees the environment at `root` and nothing else. An empty one is to be unset. */
export function pkgConfigVariables(root: string): Record<string, string> {
  return { PKG_CONFIG_LIBDIR: `${root}/lib/pkgconfig`, PKG_CONFIG_PATH: '', PKG_CONFIG_SYSROOT_DIR: '' };
}

/**
 * Shell that lets pkg-config see the user's own folders too. Every way into the environment drops the PKG_CONFIG_PATH
 * that it inherits and sets one of the two variables tested here, so a path that comes with them was set on purpose.
 */
export function ownFolderSearch(root: string, target: Target): string {
  const ours = shellQuote(`${root}/lib/pkgconfig`);
  // The environment's own files answer for static linking unasked.
  const asStatic = isStatic(target) ? '\n[ -z "$PKG_CONFIG_PATH" ] || set -- --static "$@"' : '';
  return `${IS_HOST_FOLDER}
_tspkg_rest=
if [ "$TSPKG_ROOT" = ${shellQuote(root)} ] || [ "$PKG_CONFIG_LIBDIR" = ${ours} ]; then
  _tspkg_rest=$PKG_CONFIG_PATH:$PKG_CONFIG_LIBDIR:
fi
export PKG_CONFIG_LIBDIR=${ours} PKG_CONFIG_PATH=
unset PKG_CONFIG_SYSROOT_DIR
while [ -n "$_tspkg_rest" ]; do
  _tspkg_folder=\${_tspkg_rest%%:*} _tspkg_rest=\${_tspkg_rest#*:}
  [ -d "$_tspkg_folder" ] && [ "$_tspkg_folder" != "$PKG_CONFIG_LIBDIR" ] || continue
  _tspkg_is_hosts "$(CDPATH= cd -P -- "$_tspkg_folder" && pwd)" ||
    PKG_CONFIG_PATH=\${PKG_CONFIG_PATH:+$PKG_CONFIG_PATH:}$_tspkg_folder
done${asStatic}`;
}
