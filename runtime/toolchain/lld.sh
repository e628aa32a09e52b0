# shellcheck shell=sh disable=SC1007,SC2034,SC2086,SC2154,SC3013

# Part of elf-ld.sh, for lld alone. It does what users of GCC and GNU ld expect, where no option of lld's says it. Settings:
#   cxx_lists      the start of the paths of the C++ runtime's symbol lists. An older or a static target's runtime has none
#   ctors_script   a linker script that runs the constructors of old compilers
#   unmarking      an object that takes the mark for BTI from the output, where clang's exception handlers would crash with it
cxx= symbolic= hides= has_script= is_gnu_only= inputs=

# Called for each argument in the first pass.
classify_for_lld() {
  case $kind in
    -T|-script) has_script=1 ;;
    -Bsymbolic) symbolic=1 ;;
    -version-script|-exclude-libs) hides=1 ;;
    file) case /$value in */libc++.a) cxx=static ;; */crt[in].o|*/crtbegin*.o|*/crtend*.o) ;; *) inputs=$inputs$IFS$value ;; esac ;;
    library) case $value in
      c++|stdc++|c++abi|supc++) [ "$cxx" = static ] || cxx=$bind ;;
      :libc++.a|:libstdc++.a) cxx=static ;;
      c|m|dl|rt|pthread|gcc|gcc_*) ;;
      *) inputs=$inputs$IFS-l$value ;;
    esac ;;
    *) ! gnu_only || is_gnu_only=1 ;;
  esac
}

# Options that lld refuses. All but the first only concern GNU ld's warnings, or its use of memory.
gnu_only() {
  case $kind in
    -require-defined|-no-warn-execstack|-warn-rwx-segments|-no-warn-rwx-segments|-no-warn-search-mismatch|-warn-textrel|\
    -print-map-discarded|-no-print-map-discarded|-reduce-memory-overheads|-hash-size|-max-cache-size) ;;
    *) false ;;
  esac
}
without_gnu_only() {
  if ! gnu_only; then add "$words"
  elif [ "$kind" = -require-defined ]; then add "--undefined=$value" "--defsym=__required_$value=$value"; fi
}

# Where the folder `libc` lies beside this script, its linker scripts put faster functions in front of the C library.
# A shared library uses the program's, and a link with a C library of its own keeps that whole. A dynamic program that
# hides its symbols would have one allocator, and the C library another.
replace_libc() {
  [ "$output" = program ] && [ -d "${0%/*}/libc" ] || return 0
  [ -z "$hides" ] || [ -n "$static_target" ] || [ "$libc" = static ] || return 0
  if find_file libc.a && [ "$file" -ef "${0%/*}/../usr/lib/libc.a" ]; then linker=$linker$IFS-L${0%/*}/libc; fi
}

# Sets `more` to the arguments that go after the caller's.
more_for_lld() {
  more= files= has_shared=
  replace_libc
  case $output in program|shared) ;; *) return ;; esac
  for file in $inputs; do
    case $file in -l*) find_library "${file#-l}" || continue ;; esac
    if named_shared "$file"; then has_shared=1; else files=$files$IFS$file; fi
  done
  case $output.$cxx in
    # As with -static-libstdc++.
    shared.static) more=--exclude-libs=libc++.a ;;
    *.dynamic) [ ! -f "$cxx_lists.exports" ] || share_cxx_runtime ;;
  esac
  # GNU ld moves .ctors into .init_array. lld leaves it where nothing runs it.
  [ -n "$has_script" ] || ! inputs_mention '[.][cd]tors' || more=$more$IFS$ctors_script
  # Code with handlers or cleanups names a personality routine, in bitcode too. A thin archive does not show that.
  if [ -n "$unmarking" ] && { [ -n "$cxx" ] || inputs_mention '_personality|^!<thin>'; }; then more=$more$IFS$unmarking; fi
}

inputs_mention() { [ -n "$files" ] && LC_ALL=C grep -Eqs -- "$1" $files; }

share_cxx_runtime() {
  # The lists name all of the runtime, of which a link has only a part.
  more=--undefined-version$IFS--version-script=$cxx_lists.new.map$IFS--version-script=$cxx_lists.$output.map
  # A program that loads nothing stays small. A thin archive does not show what it calls.
  [ $output = shared ] || [ -n "$has_shared" ] || inputs_mention 'dlm?open|^!<thin>' || return 0
  # A dynamic list binds all other symbols as -Bsymbolic does, and does not tell the loader to bind the runtime's too.
  if [ -n "$symbolic" ]; then more=$more$IFS-Bno-symbolic$IFS--dynamic-list=$cxx_lists.exports
  else more=$more$IFS--export-dynamic-symbol-list=$cxx_lists.exports; fi
}
