import { shellQuote } from '../../../base/text/shell.ts';
import { type FrontEnd, IGNORE, type LinkOptions } from '../link-script.ts';
import type { ImportMachine } from './import-library.ts';

/** What `lld-link` is told for each option of MinGW's `ld`. */
const OPTIONS: LinkOptions = {
  '-shared -dll': 'add -dll',
  '-out-implib FILE': 'add "-implib:$v"',
  '-output-def FILE': 'add "-output-def:$v"',
  '-export-all-symbols': 'add -export-all-symbols',
  '-exclude-all-symbols': 'add -exclude-all-symbols',
  '-exclude-symbols NAMES': 'add "-exclude-symbols:$v"',
  '-kill-at': 'add -kill-at',
  '-enable-stdcall-fixup': 'add -stdcall-fixup',
  '-disable-stdcall-fixup': 'add -stdcall-fixup:no',
  // libtool builds no DLL unless `ld --help` names this one.
  '-enable-auto-import': 'add -auto-import',
  '-disable-auto-import': 'add -auto-import:no',
  '-enable-runtime-pseudo-reloc': 'add -runtime-pseudo-reloc',
  '-disable-runtime-pseudo-reloc': 'add -runtime-pseudo-reloc:no',
  '-delayload DLL': 'add "-delayload:$v"',

  // On x86 lld-link adds the underscore of an entry point itself.
  '-e -entry SYMBOL': 'add "-entry:${v#"$underscore"}"',
  '-u -undefined SYMBOL': 'add "-includeoptional:$v"',
  '-require-defined SYMBOL': 'add "-include:$v"',
  '-wrap SYMBOL': 'add "-wrap:$v"',
  '-allow-multiple-definition': 'add -force:multiple',
  '-gc-sections': 'add -opt:ref',
  '-no-gc-sections': 'add -opt:noref',
  '-icf MODE': 'case $v in all) add -opt:icf ;; safe) add -opt:safeicf ;; *) add -opt:noicf ;; esac',
  '-s -strip-all': 'debug=',
  '-S -strip-debug': 'debug=${debug:+-debug:symtab}',
  '-pdb FILE': 'debug=-debug; add ${v:+"-pdb:$v"}',
  '-build-id': 'add -build-id',

  '-subsystem NAME':
    'subsystem=${v%%:*}; case $v in *:*.*) v=${v#*:} major=${v%.*} minor=${v#*.} ;; *:*) major=${v#*:} ;; esac',
  '-major-subsystem-version N': 'major=$v',
  '-minor-subsystem-version N': 'minor=$v',
  '-major-os-version N': 'os_major=$v',
  '-minor-os-version N': 'os_minor=$v',
  '-major-image-version N': 'image_major=$v',
  '-minor-image-version N': 'image_minor=$v',
  '-stack SIZE': 'add "-stack:$v"',
  '-heap SIZE': 'add "-heap:$v"',
  '-image-base ADDRESS': 'add "-base:$v"',
  '-file-alignment SIZE': 'add "-filealign:$v"',
  '-section-alignment SIZE': 'add "-align:$v"',
  '-large-address-aware': 'add -largeaddressaware',
  '-disable-large-address-aware': 'add -largeaddressaware:no',
  '-dynamicbase': 'add -dynamicbase',
  '-disable-dynamicbase -no-dynamicbase': 'add -dynamicbase:no',
  '-high-entropy-va': 'add -highentropyva',
  '-disable-high-entropy-va': 'add -highentropyva:no',
  '-nxcompat': 'add -nxcompat',
  '-disable-nxcompat': 'add -nxcompat:no',
  '-tsaware': 'add -tsaware',
  '-disable-tsaware': 'add -tsaware:no',
  '-no-seh': 'add -noseh',
  '-no-insert-timestamp': 'add -timestamp:0',
  '-insert-timestamp': 'add "-timestamp:${SOURCE_DATE_EPOCH:-$(date +%s)}"',

  '-Map FILE': 'add "-lldmap:$v"',
  '-verbose -t -trace': 'add -verbose',
  '-fatal-warnings': 'add -WX',
  '-no-fatal-warnings': 'add -WX:no',
  '-no-demangle': 'add -demangle:no',
  '-error-limit N': 'add "-errorlimit:$v"',
  '-mllvm OPTION': 'add "-mllvm:$v"',
  '-plugin-opt OPTION': 'case $v in O[0-3]) add "-opt:lldlto=${v#O}" ;; -*) add "-mllvm:$v" ;; esac',
  '-Xlink OPTION': 'add "$v"',

  // lld-link always does these.
  '-demangle -enable-reloc-section -enable-long-section-names': IGNORE,
  // These mean nothing for a PE file, and MinGW's ld lets them pass.
  '-allow-shlib-undefined -no-allow-shlib-undefined -Bsymbolic -Bsymbolic-functions': IGNORE,
  '-export-dynamic -E -pie -pic-executable -no-pie -sort-common -warn-common -x -X': IGNORE,
  '-enable-auto-image-base -disable-auto-image-base': IGNORE,
  '-m -O -plugin -sysroot -rpath -rpath-link -soname -exclude-libs VALUE': IGNORE,
};

/** The variables that options set. */
export function defaultsOf(machine: ImportMachine): Record<string, string | number> {
  const versions = { major: 6, minor: 0, os_major: 6, os_minor: 0, image_major: 0, image_minor: 0 };
  return {
    underscore: machine === 'x86' ? '_' : '',
    out: 'a.exe',
    debug: '-debug:dwarf',
    subsystem: 'default',
    ...versions,
  };
}

/** The stack is GNU ld's. -Brepro leaves out the date. */
export function startOf(machine: ImportMachine): string[] {
  const base = `-alternatename:__image_base__=${defaultsOf(machine).underscore}__ImageBase`;
  return ['-lldmingw', `-machine:${machine}`, '-stack:0x200000', '-Brepro', '-opt:ref,noicf', base];
}

/** Zig has lld's linker for PE files, but not the front end that makes it MinGW's `ld`. */
export function mingwFrontEnd(machine: ImportMachine, libraryMap: string): FrontEnd {
  return {
    // libtool and Meson know a GNU linker by the words in its version.
    start: `version() { echo "$("$zig" lld-link --version) (compatible with GNU linkers)"; }
${Object.entries(defaultsOf(machine))
  .map((pair) => pair.join('='))
  .join(' ')}
add ${startOf(machine).join(' ')}`,
    options: OPTIONS,
    libraries: {
      shared: ['lib$name.dll.a', '$name.dll.a', 'lib$name.a', '$name.lib', 'lib$name.dll', '$name.dll'],
      static: ['lib$name.a', '$name.lib'],
      respell: `printf %s "$name" | LC_ALL=C tr A-Z a-z | sed 's/[.]lib$//'`,
    },
    input: {
      // lld 21.1.0 leaves some imports nameless in the symbol table, and Go cannot read a file with such a table.
      plain: `case $file in
    *.[dD][eE][fF]) add "-def:$file" ;;
    */_cgo_main.o | */go.o) add "$file"; debug=\${debug:+-debug:dwarf,nosymtab} ;;
    *) add "$file" ;;
  esac`,
      whole: 'add "-wholearchive:$file"',
    },
    // Objects may name libraries, by `#pragma comment(lib)`. LIB and LINK would add the host's.
    finish: `for place in $folders; do add "-libpath:$place"; done
add ${shellQuote(`-vfsoverlay:${libraryMap}`)}
unset LIB LINK _LINK_
exec "$zig" lld-link $args $debug "-out:$out" "-subsystem:$subsystem,$major.$minor" \\
  "-osversion:$os_major.$os_minor" "-version:$image_major.$image_minor"`,
  };
}
