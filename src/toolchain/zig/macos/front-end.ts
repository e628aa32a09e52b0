import { shellQuote } from '../../../base/text/shell.ts';
import { type FrontEnd, IGNORE, type LinkOptions } from '../link-script.ts';

const pass = 'add -Xlinker "$o"';
const passWithValue = 'add -Xlinker "$o" -Xlinker "$v"';

/** What `zig cc` is told for each option of Apple's `ld`. */
const OPTIONS: LinkOptions = {
  // Meson knows Apple's linker by its refusal of this, and by what it answers to -v.
  '-version': 'fail "unknown option: $a"',
  '-platform_version OS OLDEST SDK': 'oldest=$w',
  '-macos_version_min -macosx_version_min OLDEST': 'oldest=$v',
  // Zig writes no bundles, and `dlopen` takes a library as well.
  '-dylib -bundle': 'add -shared',
  '-r': 'add -r',
  // Apple's linker calls this obsolete, but takes it, and Makefiles give it.
  '-s': 'add -Xlinker -S -Xlinker -x',
  '-dylib_install_name -install_name NAME': 'add -Xlinker -install_name -Xlinker "$v"',
  '-dylib_current_version -current_version VERSION': 'three_parts; add "-Wl,-current_version,$v"',
  '-dylib_compatibility_version -compatibility_version VERSION': 'three_parts; add "-Wl,-compatibility_version,$v"',
  '-undefined TREATMENT': 'case $v in dynamic_lookup | suppress) add -Wl,-undefined,dynamic_lookup ;; esac',
  '-force_load ARCHIVE': 'inputs=$inputs${IFS}w-$v',
  '-all_load': 'all=w',
  '-filelist FILE': 'for v in $(cat "$v"); do input "$v"; done',
  '-framework -weak_framework NAME': 'add "$o" "$v"',
  '-F FOLDER': 'add "-F$v"',
  '-rpath -headerpad -pagezero_size -stack_size -exported_symbols_list VALUE': passWithValue,
  '-e SYMBOL': 'add "-Wl,-e,$v"',
  '-u SYMBOL': 'add "-Wl,-u,$v"',
  '-dead_strip -dead_strip_dylibs -headerpad_max_install_names -ObjC -S -x': pass,
  // Zig's linker does these unasked, or has no use for them.
  '-dynamic -pie -demangle -no_deduplicate -search_paths_first -single_module -twolevel_namespace': IGNORE,
  '-bind_at_load -export_dynamic -no_warn_duplicate_libraries -fatal_warnings -no_weak_imports -w': IGNORE,
  '-arch -syslibroot -lto_library -object_path_lto -mllvm -O VALUE': IGNORE,
};

/** Zig's linker for Mach-O has no command of its own. `zig cc` reaches it, and builds nothing if given no libc. */
export function machOFrontEnd(arch: string, oldest: string, sysroot: string, stubs: string): FrontEnd {
  const shared = ['lib$name.tbd', 'lib$name.dylib', 'lib$name.a'];
  return {
    start: `version() { echo "@(#)PROGRAM:ld  PROJECT:ld64-zig-$("$zig" version)" >&2; }
three_parts() { case $v in *.*.*) ;; *.*) v=$v.0 ;; *) v=$v.0.0 ;; esac; }
out=a.out oldest=${oldest} all= stubs=${shellQuote(stubs)}
with_stubs() { [ -z "$stubs" ] || { folders=$folders$IFS$stubs; add "-F$stubs"; stubs=; }; }`,
    options: OPTIONS,
    libraries: { shared, static: ['lib$name.a'] },
    input: {
      // Zig adds libSystem itself.
      plain: `case $all$file in
    */libSystem.tbd) ;;
    */go.o | */_cgo_main.o) with_stubs; add "$file" ;;
    *.rlib) with_stubs; add "$file" ;;
    w*.a) add -Xlinker -force_load -Xlinker "$file" ;;
    *) add "$file" ;;
  esac`,
      whole: 'add -Xlinker -force_load -Xlinker "$file"',
    },
    // It must have a folder to write in, and the caller's home may not be one.
    finish: `cache=$(mktemp -d) || exit
trap 'rm -rf "$cache"' EXIT
trap 'exit 1' HUP INT TERM
unset ZIG_LIB_DIR ZIG_LIBC
ZIG_GLOBAL_CACHE_DIR=$cache ZIG_LOCAL_CACHE_DIR=$cache "$zig" cc -target "${arch}-macos.$oldest" -nostdlib -rtlib=none \\
  -fno-sanitize=all -g -o "$out" $args ${shellQuote(`${sysroot}/lib/libgcc.a`)}`,
  };
}
