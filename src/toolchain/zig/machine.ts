import { TspkgError } from '../../base/errors.ts';
import type { Target } from '../../model/target/target.ts';

/** A target in the words of the two compilers that the Zig distribution holds. */
export interface Machine {
  /** clang's `--target`. */
  readonly triple: string;
  /** clang's flags for the float ABI, and whatever else holds for every CPU. */
  readonly flags?: readonly string[];
  /** clang's flags for the oldest CPU that the target covers. A CPU from the manifest replaces them. */
  readonly baseline?: readonly string[];
  /** `zig build-obj -target`. */
  readonly zigTriple: string;
  /** `zig build-obj -mcpu` for that oldest CPU. Default: `baseline`. */
  readonly zigCpu?: string;
}

/** All of clang's flags that choose the instructions. */
export function machineFlags({ triple, flags = [], baseline = [] }: Machine, target: Target): string[] {
  return [`--target=${triple}`, ...flags, ...(target.cpu === undefined ? baseline : [cpuFlag(target, target.cpu)])];
}

function cpuFlag({ family, name }: Target, cpu: string): string {
  // `native` would give one build key different code on each host.
  if (!/^[a-z0-9][a-z0-9_.-]*$/.test(cpu) || cpu === 'native') {
    throw new TspkgError('unknown-cpu', `\`${cpu}\` cannot be the CPU of ${name}`, {
      hint: 'name one model as clang does, such as cortex-a7 or x86-64-v3',
    });
  }
  return ['x86', 'x86_64', 'mips', 's390x', 'loongarch64'].includes(family) ? `-march=${cpu}` : `-mcpu=${cpu}`;
}
