import { basename } from 'node:path';
import { compile, compilerArguments } from './compile.ts';
import type { Workshop } from './workshop.ts';

export interface RuntimeOptions {
  /** Which of Zig's functions to keep. Beside the helpers, it has weak versions of `memcpy`, `sin` and their like. */
  keep(symbol: string): boolean;
  /** More flags for `zig build-obj`. */
  readonly flags?: readonly string[];
}

/** We bring our own: Zig's round subnormal quotients to zero, and its complex ones call libm. */
const DIVISION = /^__(div[sdtk]f3|div.c3|aeabi_[fd]div)$/;
const DIVISION_SOURCES = ['divide-single.c', 'divide-double.c', 'divide-quad.c', 'divide-complex.c'];

/**
 * The helpers that compiled code calls, such as 64-bit division and software floating point. Returns objects:
 * first Zig's, which is one file with a section for each function, and then ours.
 */
export async function compilerRuntime(shop: Workshop, options: RuntimeOptions): Promise<[string, ...string[]]> {
  const keep = (symbol: string) => !DIVISION.test(symbol) && options.keep(symbol);
  const [zigs, ours] = await Promise.all([zigRuntime(shop, { ...options, keep }), ownRuntime(shop, DIVISION_SOURCES)]);
  return [zigs, ...ours];
}

/** Compiles files of tspkg's `runtime/` folder. */
export function ownRuntime(shop: Workshop, files: readonly string[], flags: readonly string[] = []): Promise<string[]> {
  const elf = ['linux', 'freebsd'].includes(shop.target.os) ? ['-fPIC', '-fvisibility=hidden'] : [];
  const common = ['-O2', '-ffreestanding', '-fno-stack-protector', '-ffunction-sections', '-isystem', 'zig/include'];
  const sources = files.map((file) => `runtime/${file}`);
  return compile(shop, sources, [...common, ...elf, ...flags]);
}

/** Whether only compilers call a function of this name: libc has no function of that name, and nor has an unwinder. */
export function isHelper(symbol: string): boolean {
  const maths = /^__(sin|cos|sincos|tan|exp2?|log2?|log10|sqrt|fabs|floor|ceil|trunc|round|fma|fmod|fmin|fmax)[hxl]$/;
  const others = /_chk|^__chk_fail$|^__memset$|^__aeabi_(mem|read_tp|unwind)/;
  const zigOnly = /_limb64$|ei(4|[hsdtx]f)?$/;
  return symbol.startsWith('_') && ![maths, others, zigOnly].some((pattern) => pattern.test(symbol));
}

function zigRuntime(shop: Workshop, { keep, flags = [] }: RuntimeOptions): Promise<string> {
  return zigObject(shop, copySources(shop, keep), flags);
}

/** Compiles a library in Zig's own language. */
export async function zigObject(shop: Workshop, root: string, flags: readonly string[]): Promise<string> {
  const object = `${shop.folder()}/${basename(root, '.zig')}.o`;
  await shop.zig([
    ...['build-obj', root, `-femit-bin=${object}`, '-target', shop.machine.zigTriple, '-mcpu', await zigCpu(shop)],
    ...['-OReleaseFast', '-fstrip', '-fno-builtin', '-fno-compiler-rt', '-ffunction-sections', '-fdata-sections'],
    ...flags,
  ]);
  return object;
}

/**
 * Zig generates a function only if something exports it, so dropping an export also saves the time to compile it.
 * All but a few go through one function, `symbol`, and name themselves in a string.
 */
function copySources(shop: Workshop, keep: (symbol: string) => boolean): string {
  const wholeFiles = { memcpy: 'memcpy', memmove: 'memmove', ssp: '__stack_chk_fail', limb64: '__cmp_limb64' };
  let root = shop.read('zig/compiler_rt.zig');
  const names = new Set(stringsIn(root));
  for (const file of shop.list('zig/compiler_rt')) {
    // Zig parses the tests too, and they are ten megabytes.
    const text = file.endsWith('_test.zig') ? '' : shop.read(`zig/compiler_rt/${file}`);
    for (const name of stringsIn(text)) names.add(name);
    shop.write(`rt/compiler_rt/${file}`, text);
  }
  for (const [file, symbol] of Object.entries(wholeFiles)) {
    if (!keep(symbol)) root = root.replace(`_ = @import("compiler_rt/${file}.zig");`, '');
  }
  const fields = [...names].filter((name) => !keep(name)).map((name) => `pub const @"${name}" = {};`);
  const filtered = root.replace(/pub inline fn symbol\(.*\{\s*/, '$&if (!@hasDecl(omitted, name)) ');
  if (filtered === root) throw new Error('compiler_rt.zig has no function `symbol`');
  return shop.write('rt/compiler_rt.zig', `${filtered}\nconst omitted = struct {\n${fields.join('\n')}\n};\n`);
}

function stringsIn(text: string): string[] {
  return [...text.matchAll(/"(\w+)"/g)].map(([, name = '']) => name);
}

const OLD_NAMES = new Map([
  ['core-avx2', 'haswell'],
  ['core-avx-i', 'ivybridge'],
  ['corei7-avx', 'sandybridge'],
  ['pentium4m', 'pentium4'],
]);

/** Zig calls a CPU what LLVM does, with underscores, but lacks some of GCC's old names. */
async function zigCpu(shop: Workshop): Promise<string> {
  if (shop.target.cpu === undefined) return shop.machine.zigCpu ?? 'baseline';
  const words = await compilerArguments(shop, ['clang', ...shop.machineFlags, '-c', shop.write('cpu.c', '')]);
  const name = words[words.indexOf('-target-cpu') + 1] ?? '';
  const model = OLD_NAMES.get(name) ?? name.replace(/[-.]/g, '_');
  return shop.target.floatAbi === 'soft' ? `${model}+soft_float` : model;
}
