import type { Family } from '../../../model/target/table.ts';
import type { Target } from '../../../model/target/target.ts';
import { archive, indexedSymbols } from '../archive.ts';
import { compilerRuntime, isHelper, ownRuntime } from '../compiler-runtime.ts';
import { libunwind } from '../cxx/libunwind.ts';
import { LLVM_LICENSE, LLVM_VERSION } from '../distribution.ts';
import { type Workshop, ZIG_CACHE } from '../workshop.ts';

export const UNWINDER = { name: 'libunwind', version: LLVM_VERSION, license: LLVM_LICENSE };

/**
 * A linker takes an archive's members whole, and Zig's runtime is one object. Cut into these, it adds to a program
 * only the kinds that the program uses. The last pattern that fits a symbol decides. A member brings along weak
 * copies of what it calls, so the basic ones stand first, where the linker looks first.
 */
const MEMBERS: Readonly<Record<string, RegExp>> = {
  bits: /./,
  divide: /div|mod/,
  single: /sf|aeabi_f|2f$/,
  double: /df|aeabi_d|2d$/,
  int128: /ti\d?$|ti[sd]f$/,
  quad: /[tk]f\d?$|[tk]f[sdt][if]\d?$/,
  extended: /xf/,
  half: /hf|2h|h2/,
  complex: /c3$/,
  aarch64: /^__aarch64_/,
};

const OWN_SOURCES: Partial<Record<Family, string[]>> = {
  arm: ['arm-sync.c'],
  x86: ['x86-cpu-model.c'],
  x86_64: ['x86-cpu-model.c'],
};

const ZIG_FLAGS: Partial<Record<Family, string[]>> = {
  // An unwind table names the unwinder, which would then be in every program.
  arm: ['-fno-unwind-tables'],
  // Where Zig strips, LLVM's calls between functions name symbols that do not exist. The linker strips instead.
  // Some of the names that stay are numbered by whichever thread comes first.
  mips: ['-fno-strip', '-j1'],
};

/** On PowerPC only Zig's own helpers for musl call these, and they mean `kf`. For its pair of doubles, C calls `__gcc_qadd`. */
const QUAD_ARITHMETIC = /^__((add|sub|mul)tf3|netf2)$/;

/** The libraries that come with GCC and that build files therefore name, with the start files that go with them. */
export async function libgcc(shop: Workshop, headersInstalled = Promise.resolve()): Promise<void> {
  await Promise.all([helpers(shop), headersInstalled.then(() => unwinder(shop)), startFiles(shop)]);
  shop.write('out/lib/libgcc_s.a', 'INPUT(libgcc_eh.a libgcc.a)\n');
  for (const name of ['atomic', 'ssp', 'ssp_nonshared']) await archive(shop, `out/lib/lib${name}.a`, []);
}

async function helpers(shop: Workshop): Promise<void> {
  const { family } = shop.target;
  const own = ['atomic.c', ...(OWN_SOURCES[family] ?? [])];
  const keep = (symbol: string) => isHelper(symbol) && !symbol.startsWith('__atomic_') && hasTypes(shop.target, symbol);
  const flags = ['-fPIC', ...(ZIG_FLAGS[family] ?? [])];
  const [[whole, ...others], ours] = await Promise.all([compilerRuntime(shop, { keep, flags }), ownRuntime(shop, own)]);
  await shop.remove([ZIG_CACHE]);
  const quad = family === 'ppc64' ? await powerPcQuadDivision(shop) : [];
  await archive(shop, 'out/lib/libgcc.a', [...(await split(shop, whole)), ...others, ...ours, ...quad]);
}

/** PowerPC has `__float128` only on request. With musl, Zig's helpers call its division by the `tf` name. */
async function powerPcQuadDivision(shop: Workshop): Promise<string[]> {
  const named = (name: string) => ownRuntime(shop, ['divide-quad.c'], ['-mfloat128', `-D__divkf3=${name}`]);
  return (await Promise.all(['__divkf3', '__divtf3'].map(named))).flat();
}

/** Only x86 has 80-bit floats, and 128-bit ones need x86, RISC-V or 64 bits. Their helpers would only cost time elsewhere. */
function hasTypes({ family, bits }: Target, symbol: string): boolean {
  if (family === 'ppc64' && QUAD_ARITHMETIC.test(symbol)) return true;
  // To PowerPC's compilers `tf` is a pair of doubles, and `kf` what it is elsewhere.
  if (family.startsWith('ppc'))
    return !(bits === 64 ? /[xt][fc]/ : /[xtk][fc]\d?$|[xtk]f[hsdt]/).test(symbol.replace('extend', ''));
  const lacking = bits === 64 || family === 'riscv32' ? /x[fc]/ : /[xt][fc]\d?$|[xt]f[hsdt]/;
  return family.startsWith('x86') || !lacking.test(symbol);
}

async function split(shop: Workshop, object: string): Promise<string[]> {
  const folder = shop.folder();
  await archive(shop, `${folder}/whole.a`, [object]);
  const symbols = indexedSymbols(shop, `${folder}/whole.a`);
  const memberOf = (symbol: string) => Object.entries(MEMBERS).findLast(([, pattern]) => pattern.test(symbol))?.[0];
  // `--strip-debug` overlooks MIPS's own type of debug section.
  const discard = shop.write(`${folder}/strip.ld`, 'SECTIONS { /DISCARD/ : { *(.debug_* .pdr) } }');
  const strip = shop.target.family === 'mips' ? ['-T', discard] : [];
  const members = Object.keys(MEMBERS).map(async (name) => {
    const roots = symbols.filter((symbol) => memberOf(symbol) === name).map((symbol) => `--undefined=${symbol}`);
    if (roots.length === 0) return [];
    await shop.zig(['ld.lld', '-r', '--gc-sections', ...strip, ...roots, object, '-o', `${folder}/${name}.o`]);
    return [`${folder}/${name}.o`];
  });
  return (await Promise.all(members)).flat();
}

async function unwinder(shop: Workshop): Promise<void> {
  const objects = await libunwind(shop, ['-fPIC', '-D_GNU_SOURCE', '-isystem', 'out/include']);
  await archive(shop, 'out/lib/libgcc_eh.a', objects);
}

async function startFiles(shop: Workshop): Promise<void> {
  const [[plain = '', end = ''], [shared = '']] = await Promise.all([
    ownRuntime(shop, ['crtbegin.c', 'crtend.c']),
    ownRuntime(shop, ['crtbegin.c'], ['-DSHARED']),
  ]);
  const files = { crtbegin: plain, crtbeginT: plain, crtbeginS: shared, crtend: end, crtendS: end };
  for (const [name, object] of Object.entries(files)) shop.copy(object, `out/lib/${name}.o`);
}
