import type { Target } from './target.ts';

const BEFORE_SSE2 =
  /^(i[3-6]86|pentium(-mmx|pro|2|3m?)?|pentium_(mmx|pro|ii|iii.*)|lakemont|winchip.*|c3(-2)?|samuel-2|nehemiah|k6.*|athlon(-tbird|-4|-xp|-mp)?|geode)$/;

/** Rust's name for each kind of processor with no system, in the order to try them. */
const BARE_METAL: readonly (readonly [cpu: RegExp, rust: string])[] = [
  [/^cortex-m3(\+|$)/, 'thumbv7m-none-eabi'],
  [/^cortex-m[47](\+|$)/, 'thumbv7em-none-eabi'],
  [/^cortex-m23/, 'thumbv8m.base-none-eabi'],
  [/^(cortex-m\d\d|star-mc)/, 'thumbv8m.main-none-eabi'],
  [/^cortex-m/, 'thumbv6m-none-eabi'],
  [/^cortex-r/, 'armv7r-none-eabi'],
  [/^cortex-a/, 'armv7a-none-eabi'],
  [/./, 'armv4t-none-eabi'],
];

/** Go and Rust take SSE2 for granted on x86, unless they are told otherwise. */
export function lacksSse2({ family, cpu = '' }: Target): boolean {
  return family === 'x86' && BEFORE_SSE2.test(cpu);
}

/** The target of Rust's whose code runs on the target's CPU. */
export function rustTriple(target: Target): string {
  const { os, cpu = '', rust } = target;
  if (os === 'none') return BARE_METAL.find(([pattern]) => pattern.test(cpu))?.[1] ?? rust;
  return os === 'linux' && lacksSse2(target) ? rust.replace('i686', 'i586') : rust;
}
