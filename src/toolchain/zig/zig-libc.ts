import { zigObject } from './compiler-runtime.ts';
import type { Workshop } from './workshop.ts';

/** The functions that Zig has taken out of its copies of MinGW and wasi-libc and written in its own language. */
export function zigLibc(shop: Workshop): Promise<string> {
  return zigObject(shop, 'zig/c.zig', ['-lc']);
}

/** Whether this is the name of one of the standard maths functions that Zig keeps in its compiler runtime. */
export function isMaths(symbol: string): boolean {
  return /^(sin|cos|sincos|tan|exp2?|log2?|log10|sqrt|fabs|floor|ceil|trunc|round|fma|fmod|fmin|fmax)[fl]?$/.test(
    symbol,
  );
}
