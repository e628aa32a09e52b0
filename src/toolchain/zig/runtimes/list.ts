import type { Target } from '../../../model/target/target.ts';
import { defineStep, type Step } from '../../../step/step.ts';
import type { Runtime } from '../../../step/toolchain.ts';
import { platformOf } from '../platforms.ts';
import { Workshop } from '../workshop.ts';
import { buildCoverage } from './coverage.ts';
import { buildOpenmp } from './openmp.ts';
import { buildOwnUbsan, buildSanitizers, buildThreadSanitizer, hasThreadSanitizer } from './sanitizers.ts';
import { llvmSourceStep } from './source.ts';

/** Of the code in this folder, and of `runtime/ubsan.c`. */
const REVISION = 1;

const BUILDS = {
  sanitizers: buildSanitizers,
  'thread-sanitizer': buildThreadSanitizer,
  ubsan: buildOwnUbsan,
  coverage: buildCoverage,
  openmp: (shop: Workshop) => buildOpenmp(shop, platformOf(shop.target).cxx.settings),
};

interface Kind {
  readonly title: string;
  readonly flag: RegExp;
  /** What clang links for it, after `libclang_rt.`. */
  readonly archives: readonly string[];
  /** Libraries that a link names by `-l`. */
  readonly libraries?: readonly string[];
  /** It has headers, which a compile with one of these flags may include. */
  readonly compileFlags?: readonly string[];
  /** Which targets have it, for people. */
  readonly where: string;
  build(target: Target): keyof typeof BUILDS | false;
}

export interface ZigRuntime extends Runtime, Pick<Kind, 'archives' | 'libraries' | 'compileFlags'> {}

const sanitizes = (names: string) => new RegExp(`^-fsanitize=(.*,)?(${names})(,|$)`);
const [GLIBC, LINUX] = ['the glibc targets, such as x86_64-linux-gnu', 'the Linux targets'];

const KINDS: readonly Kind[] = [
  {
    title: 'AddressSanitizer',
    flag: sanitizes('address'),
    archives: ['asan', 'asan_cxx', 'asan_static'],
    compileFlags: ['-fsanitize=address', ',address'],
    where: GLIBC,
    build: ({ libc }) => libc === 'glibc' && 'sanitizers',
  },
  {
    title: 'LeakSanitizer',
    flag: sanitizes('leak'),
    archives: ['lsan'],
    where: GLIBC,
    build: ({ libc }) => libc === 'glibc' && 'sanitizers',
  },
  {
    title: 'ThreadSanitizer',
    flag: sanitizes('thread'),
    archives: ['tsan', 'tsan_cxx'],
    compileFlags: ['-fsanitize=thread'],
    where: 'the 64-bit glibc targets, such as x86_64-linux-gnu',
    build: (target) => hasThreadSanitizer(target) && 'thread-sanitizer',
  },
  {
    title: 'UBSan',
    flag: /^-fsanitize=(?!((address|leak|thread),?)+$)/,
    archives: ['ubsan_standalone', 'ubsan_standalone_cxx'],
    where: `${LINUX}. With -fsanitize-trap=all it needs no runtime, and works on all`,
    build: ({ os, libc }) => os === 'linux' && (libc === 'glibc' ? 'sanitizers' : 'ubsan'),
  },
  {
    title: 'runtime for coverage',
    flag: /^--?coverage$|^-fprofile-(arcs|(instr-)?generate)/,
    archives: ['profile'],
    where: LINUX,
    build: ({ os }) => os === 'linux' && 'coverage',
  },
  {
    title: 'OpenMP',
    flag: /^-fopenmp(=libomp)?$/,
    archives: [],
    libraries: ['omp', 'gomp'],
    compileFlags: [' -fopenmp ', ' -fopenmp=libomp '],
    where: `${LINUX} but for 32-bit PowerPC and RISC-V`,
    build: ({ os, family }) => os === 'linux' && !['ppc', 'riscv32'].includes(family) && 'openmp',
  },
];

/** Every kind of runtime, with the step that builds it for the target or the reason why none does. */
export function zigRuntimes(
  target: Target,
  distribution: Step,
  sysroot: Step,
  identity: readonly string[],
): ZigRuntime[] {
  const steps = new Map<string, Step>();
  const stepOf = (name: keyof typeof BUILDS): Step => {
    const source = name === 'ubsan' ? [] : [llvmSourceStep()];
    return defineStep({
      name: `${name}-runtime`,
      title: `the ${name} runtime for ${target.name}`,
      target: target.name,
      kind: 'build',
      inputs: [...identity, `runtime-revision ${REVISION}`, ...source.map(({ key }) => `source ${key}`)],
      builtOn: [sysroot],
      needs: [distribution, sysroot, ...source],
      async run(context) {
        const shop = new Workshop(
          context,
          await context.need(distribution),
          target,
          platformOf(target).machine(target),
        );
        shop.link('sysroot', await context.need(sysroot));
        for (const step of source) shop.link('llvm', await context.need(step));
        await BUILDS[name](shop);
      },
    });
  };
  return KINDS.map(({ title, where, build, ...kind }) => {
    const name = build(target);
    if (!name)
      return { ...kind, refusal: { message: `${target.name} has no ${title}`, hint: `it is there for ${where}` } };
    steps.set(name, steps.get(name) ?? stepOf(name));
    return { ...kind, step: steps.get(name) };
  });
}
