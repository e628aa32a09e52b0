import { TspkgError } from '../../base/errors.ts';
import { didYouMean } from '../../base/text/nearest.ts';
import type { Workshop } from './workshop.ts';

/** Refuses a CPU that the compiler does not know, or that cannot run the target's code, ahead of a thousand compiles. */
export async function checkCpu(shop: Workshop): Promise<void> {
  const { cpu, name, family, floatAbi } = shop.target;
  if (cpu === undefined) return;
  const probe = ['clang', ...shop.machineFlags, '-dM', '-E', shop.write('check-cpu.c', '')];
  const macros = await shop.zig(probe).then(
    ({ stdout }) => stdout,
    (error) => {
      if (error instanceof TspkgError) return undefined;
      throw error;
    },
  );
  if (macros === undefined) {
    const known = await knownCpus(shop);
    throw new TspkgError('unknown-cpu', `the compiler knows no CPU \`${cpu}\` for ${name}`, {
      hint:
        didYouMean(
          cpu,
          known.filter((model) => model !== cpu),
        ) ?? `it knows ${known.join(', ')}`,
    });
  }
  const lacks = (macro: string) => family === 'arm' && !macros.includes(`#define ${macro} `);
  const fault = lacks('__ARM_ARCH_ISA_ARM')
    ? 'it is a microcontroller, which runs no ARM code'
    : floatAbi === 'hard' && lacks('__ARM_FP') && 'it has no FPU, which `eabihf` needs';
  if (fault) {
    throw new TspkgError('unknown-cpu', `\`${cpu}\` cannot be the CPU of ${name}`, {
      details: [fault],
      hint: '`tspkg targets` lists the other targets',
    });
  }
}

async function knownCpus(shop: Workshop): Promise<string[]> {
  const { stderr } = await shop.zig(['clang', `--target=${shop.machine.triple}`, '--print-supported-cpus']);
  return [...stderr.matchAll(/^\t(\S+)\r?$/gm)].map(([, model = '']) => model);
}
