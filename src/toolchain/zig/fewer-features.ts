import type { Target } from '../../model/target/target.ts';

const IMPLIED = /^-(vfp\w+|fp-armv8\w*|(full)?fp16(fml)?|fp64|d32|neon|sha2|aes|dotprod|bf16|mve.*)$/;

/** The preprocessor does not know that `fpregs` covers the others. */
const MACROS = ['-U__ARM_FP', '-U__ARM_VFPV2__', '-U__ARM_VFPV3__'];

/**
 * For ARM with no FPU, the driver turns off two dozen features one by one, and LLVM follows each of them through its
 * tables for every file. None of these has an effect without `fpregs`, so to turn that off gives the same code, and a
 * small file takes at least a fifth less time. A named CPU brings features and macros of its own.
 * `words` are the arguments of `clang -cc1`.
 */
export function withFewerFeatures({ cpu }: Target, words: readonly string[]): readonly string[] {
  if (cpu !== undefined || !words.includes('-fpregs')) return words;
  const kept = words.filter((word, at) => !IMPLIED.test((word === '-target-feature' ? words[at + 1] : word) ?? ''));
  return [...kept, ...MACROS];
}
