type Names = readonly (readonly [pattern: RegExp, canonical: string])[];

/** A plain `arm` is ARMv7, as it is to Zig and to Debian's armhf. */
const ARCHITECTURES: Names = [
  [/^armv5(te?j?)?l?$/, 'armv5'],
  [/^armv6(kz?|zk|l)?$/, 'armv6l'],
  [/^arm(v7(a|l|hl)?)?$/, 'armv7l'],
  [/^arm64$/, 'aarch64'],
  [/^(amd64|x64)$/, 'x86_64'],
  [/^(x86|i386)$/, 'i686'],
  [/^riscv64gc$/, 'riscv64'],
  [/^ppc64(le|el)$/, 'powerpc64le'],
];

const SYSTEMS: Names = [
  [/^linux$/, 'linux-gnu'],
  [/^(mingw32|windows(-gnullvm)?)$/, 'windows-gnu'],
  [/^wasi(p1)?(-musl)?$/, 'wasi'],
  [/^(darwin[\d.]*|macosx?(-none)?)$/, 'macos'],
];

/** Whole names that mean something other than their parts would. Rust's plain `arm` is ARMv6. */
const EXCEPTIONS = new Map([
  ['arm-unknown-linux-musleabi', 'armv5-linux-musleabi'],
  ['mipsel-linux-musleabihf', 'mipsel-linux-musl'],
]);

const IS_SYSTEM = /^(linux|windows|mingw32|wasi|darwin|macos)/;

/** A lower-case GNU, Debian, Rust or Zig triple as tspkg would spell it, whether or not there is such a target. */
export function canonicalSpelling(spelling: string): string {
  const [arch = '', ...rest] = spelling.replace(/^x86-64/, 'x86_64').split('-');
  const hasVendor = IS_SYSTEM.test(rest[1] ?? '');
  const system = rest.slice(hasVendor ? 1 : 0).join('-');
  const parts = [rename(arch, ARCHITECTURES), rename(system, SYSTEMS)];
  return EXCEPTIONS.get(spelling) ?? parts.filter(Boolean).join('-');
}

function rename(name: string, names: Names): string {
  return names.find(([pattern]) => pattern.test(name))?.[1] ?? name;
}
