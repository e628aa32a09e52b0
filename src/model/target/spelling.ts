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
  [/^riscv32gc$/, 'riscv32'],
  [/^loong64$/, 'loongarch64'],
  [/^ppc(32)?$/, 'powerpc'],
  [/^ppc64(le|el)$/, 'powerpc64le'],
];

const SYSTEMS: Names = [
  [/^linux$/, 'linux-gnu'],
  [/^(mingw32|windows(-gnullvm)?)$/, 'windows-gnu'],
  [/^freebsd(-none)?$/, 'freebsd'],
  [/^wasi(p1)?(-musl)?$/, 'wasi'],
  [/^(darwin[\d.]*|macosx?(-none)?)$/, 'macos'],
];

/** Whole names that mean something other than their parts would. Rust's plain `arm` is ARMv6. */
const EXCEPTIONS = new Map([
  ['arm-unknown-linux-musleabi', 'armv5-linux-musleabi'],
  ['powerpc-linux-musleabihf', 'powerpc-linux-musl'],
  ...['mips', 'mipsel'].flatMap((arch): [string, string][] => [
    [`${arch}-linux-musleabihf`, `${arch}-linux-musl`],
    [`${arch}-linux-musleabi`, `${arch}-linux-muslsf`],
    // OpenWrt builds for MIPS with no FPU, and does not say so in the name.
    [`${arch}-openwrt-linux-musl`, `${arch}-linux-muslsf`],
  ]),
]);

const IS_SYSTEM = /^(linux|freebsd|windows|mingw32|wasi|darwin|macos)/;

/** A lower-case GNU, Debian, Rust or Zig triple as tspkg would spell it, whether or not there is such a target. */
export function canonicalSpelling(spelling: string): string {
  const [arch = '', ...rest] = spelling.replace(/^x86-64/, 'x86_64').split('-');
  const hasVendor = IS_SYSTEM.test(rest[1] ?? '');
  const system = rest.slice(hasVendor ? 1 : 0).join('-');
  const parts = [rename(arch, ARCHITECTURES), rename(system, SYSTEMS)];
  return EXCEPTIONS.get(spelling) ?? parts.filter(Boolean).join('-');
}

/** Whether an architecture is big-endian, as far as its name tells. */
export function isBigEndian(arch: string): boolean {
  return /eb|_?be$|^(mips|powerpc|ppc|s390|sparc|m68k|hppa)(?!.*(el|le)$)/.test(arch);
}

function rename(name: string, names: Names): string {
  return names.find(([pattern]) => pattern.test(name))?.[1] ?? name;
}
