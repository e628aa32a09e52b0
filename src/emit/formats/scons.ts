import type { Addition } from '../addition.ts';
import { type Environment, isPlainPath } from '../environment.ts';

export const SCONS_SITE = 'etc/scons';

const SUFFIXES: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  windows: { PROGSUFFIX: '.exe', SHLIBPREFIX: '', SHLIBSUFFIX: '.dll' },
  macos: { SHLIBSUFFIX: '.dylib' },
};

/** For an SCons that is not started through PATH. It splits this variable at spaces. */
export function sconsAdditions({ root }: Environment): Addition[] {
  return isPlainPath(root) ? [{ name: 'SCONSFLAGS', text: `--site-dir=${root}/${SCONS_SITE}`, last: true }] : [];
}

/** SCons gives its commands a PATH of its own. It reads this file first, and calls `apply_tools` for each Environment. */
export function sconsSiteInit({ root, target }: Environment): string {
  return `def _tspkg():
    import os, sys
    import SCons.Script.Main as main
    environments = sys.modules["SCons.Environment"]
    root = ${JSON.stringify(root)}
    apply_tools = environments.apply_tools

    def apply_for_target(env, tools, toolpath):
        if "ENV" in env and "TSPKG_ROOT" not in env:
            env["TSPKG_ROOT"] = root
            env.Replace(**${JSON.stringify(SUFFIXES[target.os] ?? {})})
            if os.environ.get("TSPKG_ROOT") == root:
                for name in ("TSPKG_ROOT", "PKG_CONFIG_PATH", "CMAKE_TOOLCHAIN_FILE", "host_alias"):
                    if name in os.environ:
                        env["ENV"].setdefault(name, os.environ[name])
        if "ENV" in env:
            env.PrependENVPath("PATH", os.path.join(root, "bin"), delete_existing=True)
        apply_tools(env, tools, toolpath)

    environments.apply_tools = apply_for_target

    # Naming this folder has turned off the one that the user named, or the usual ones.
    words = os.environ.get("SCONSFLAGS", "").split() + sys.argv[1:]
    own = None
    for word, following in zip(words, words[1:] + [""]):
        if word == "--no-site-dir":
            own = ""
        elif word == "--site-dir":
            own = following
        elif word.startswith("--site-dir=") and not word.endswith("/${SCONS_SITE}"):
            own = word.split("=", 1)[1]
    if own is None:
        main._load_all_site_scons_dirs(os.getcwd())
    elif own:
        main._load_site_scons_dir(os.getcwd(), own)


_tspkg()
`;
}
