import type { Target } from '../../model/target/target.ts';
import type { Step } from '../../step/step.ts';
import type { Toolchain } from '../../step/toolchain.ts';
import { zigProgram } from './distribution.ts';

const FLAGS = ['-Os', '-ffreestanding', '-nostdinc', '-fno-stack-protector', '-fno-pic', '-mgeneral-regs-only'];

export function zigBareProgram({ triple }: Target, distribution: Step): Toolchain['bareProgram'] {
  return {
    part: distribution,
    commands: (tree, source, output) => [
      [
        zigProgram(tree),
        'clang',
        '--no-default-config',
        `--target=${triple}`,
        ...FLAGS,
        '-c',
        source,
        '-o',
        `${output}.o`,
      ],
      [zigProgram(tree), 'ld.lld', '-static', `${output}.o`, '-o', output],
    ],
  };
}
