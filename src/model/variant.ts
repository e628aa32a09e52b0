export type Linkage = 'static' | 'shared';

/** What all the code of one link must agree on, with the flags that choose it. */
export const ABI_FLAGS = { time64: ['-D_FILE_OFFSET_BITS=64', '-D_TIME_BITS=64'] } as const;

export type Abi = keyof typeof ABI_FLAGS;

/** What a target's libraries ask of all other code in a program. */
export interface Demands {
  /** The glibc that they were built against. */
  readonly glibc?: string;
  readonly abi?: readonly Abi[];
}

export function abiFlags(abi: readonly Abi[] = []): string[] {
  return abi.flatMap((name) => ABI_FLAGS[name]);
}
