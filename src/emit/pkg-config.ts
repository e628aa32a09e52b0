/** The variables with which pkg-config sees the environment at `root` and nothing else. An empty one is to be unset. */
export function pkgConfigVariables(root: string): Record<string, string> {
  return { PKG_CONFIG_LIBDIR: `${root}/lib/pkgconfig`, PKG_CONFIG_PATH: '', PKG_CONFIG_SYSROOT_DIR: '' };
}
