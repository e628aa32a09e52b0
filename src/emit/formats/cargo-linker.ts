import { shellQuote } from '../../base/text/shell.ts';
import { type Environment, onWindows, programPath } from '../environment.ts';

/** rustc chooses a linker's options by its name. For this one it keeps the target's default. */
const SCRIPT = 'etc/cargo/linker';

const START_FILES = '*/self-contained/*.o | crt1*.o | [Sr]crt1.o | crt[in].o | crtbegin*.o | crtend*.o';

/** Of MIPS objects that disagree on floats GNU ld only warns, and rustc hides a linker's warnings. */
const CHECKING_FLOATS = `said=$("$@" 2>&1)
status=$?
[ -z "$said" ] || printf '%s\\n' "$said" >&2
case $said in *-msoft-float*) ;; *) exit $status ;; esac
echo "error: the Rust code and the C code pass floats in different registers
hint: build with -Zbuild-std, and keep -Ctarget-feature=-soft-float in RUSTFLAGS unless the toolchain is soft-float" >&2
exit 1`;

/** What rustc links with. With no system there is none: projects give their options to Rust's own `rust-lld`. */
export function cargoLinker(environment: Environment): string | undefined {
  if (environment.target.os === 'none') return undefined;
  return hasScript(environment) ? `${environment.root}/${SCRIPT}` : realLinker(environment);
}

/**
 * For musl and WASI, Rust brings a C library of its own, and asks for that. The libraries were built for the
 * toolchain's, which is also the one that the lock pins, so this script puts it in the other's place.
 */
export function cargoFiles(environment: Environment): Record<string, string> {
  if (!hasScript(environment)) return {};
  const cc = shellQuote(programPath(environment, 'cc'));
  const script = `#!/bin/sh
for word; do
  shift
  case $word in
    ${START_FILES}) word=$(${cc} "-print-file-name=\${word##*/}") || exit ;;
    */self-contained) word=${shellQuote(`${environment.root}/lib`)} ;;
    -lunwind) word=-lgcc_eh ;;
  esac
  set -- "$@" "$word"
done
set -- ${shellQuote(realLinker(environment))} "$@" -lgcc -lc
${environment.target.family === 'mips' ? CHECKING_FLOATS : 'exec "$@"'}
`;
  return { [SCRIPT]: script };
}

function hasScript(environment: Environment): boolean {
  return ['musl', 'wasi'].includes(environment.target.libc) && !onWindows(environment);
}

/** For WASI, rustc writes the linker's own options, and not a compiler's. */
function realLinker(environment: Environment): string {
  return programPath(environment, environment.target.os === 'wasi' ? 'wasm-ld' : 'cc');
}
