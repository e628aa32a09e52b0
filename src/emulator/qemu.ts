import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { onPath } from '../base/on-path.ts';
import type { Target } from '../model/target/target.ts';
import type { Step } from '../step/step.ts';
import type { SessionOptions } from '../store/session.ts';
import { bring } from './bring.ts';
import { debianStep } from './debian-step.ts';

/** The ARM that each architecture version stands for, so that an instruction which the device lacks fails here too. */
const ARM_CPUS: Readonly<Record<string, string>> = {
  armv5: 'arm926',
  armv6l: 'arm1176',
  armv7l: 'cortex-a7',
  arm: 'cortex-m3',
};
/** The ways to take the FPU from a CPU, most thorough first. Which one is right depends on qemu's version and the CPU. */
const NO_FPU = ['vfp=off,neon=off,vfp-d32=off', 'vfp=off,neon=off'];

export function hostQemu(target: Target): string | undefined {
  const qemu = onPath(`qemu-${target.qemu}`, `qemu-${target.qemu}-static`);
  return qemu && target.os === 'none' && abortsOnCortexM(qemu) ? undefined : qemu;
}

function versionText(qemu: string): string {
  return spawnSync(qemu, ['--version'], { encoding: 'utf8' }).stdout ?? '';
}

/** These versions fail an assertion as they load any program for an M-profile CPU. */
function abortsOnCortexM(qemu: string): boolean {
  return /version (7\.2|8\.0)\./.test(versionText(qemu));
}

/** These versions keep a record for each page that a program reserves, and a 64-bit sanitizer reserves terabytes. */
export function drownsInAddresses(qemu: string): boolean {
  return /version [1-7]\./.test(versionText(qemu));
}

export function qemuStep(target: Target): Step {
  return debianStep(`qemu-${target.qemu}`, ['qemu-user'], [`usr/bin/qemu-${target.qemu}`, 'usr/share/doc/qemu-user']);
}

/** The host's qemu for the target, or else Debian's static one in the store. */
export async function findQemu(target: Target, options: SessionOptions): Promise<string> {
  const name = `qemu-${target.qemu}`;
  const lack = {
    what: `programs for ${target.name} need ${name}${target.os === 'none' ? ' 8.1 or later' : ''}, which is not on PATH`,
    hint: "install QEMU's user-mode emulators: `qemu-user` on Debian, Ubuntu, Fedora and Arch",
  };
  return hostQemu(target) ?? join(await bring(qemuStep(target), options, lack), 'usr', 'bin', name);
}

/** The arguments that choose the emulated CPU. */
export function cpuArgs(target: Target, qemu: string): string[] {
  if (process.env.QEMU_CPU) return [];
  const model = target.cpu ? namedModel(target.cpu, qemu) : defaultModel(target);
  if (model === undefined) return [];
  if (target.floatAbi !== 'soft' || target.os === 'none' || target.family !== 'arm') return ['-cpu', model];
  const settings = NO_FPU.find((each) => takesCpu(qemu, `${model},${each}`)) ?? 'vfp=off';
  return ['-cpu', `${model},${settings}`];
}

/** qemu sets up the CPU before it finds that this is no program. */
function takesCpu(qemu: string, cpu: string): boolean {
  return !/vfp|neon/i.test(spawnSync(qemu, ['-cpu', cpu, '/dev/null'], { encoding: 'utf8' }).stderr ?? '');
}

function defaultModel({ family, triple, floatAbi }: Target): string | undefined {
  // The CPU of most routers. It has no FPU.
  if (family === 'mips' && floatAbi === 'soft') return '24Kc';
  // qemu's default x86 has no AVX, which a program built with -march may use.
  return family === 'x86' || family === 'x86_64' ? 'max' : ARM_CPUS[triple.split('-')[0] ?? ''];
}

/** qemu models fewer CPUs than the compiler knows. */
function namedModel(cpu: string, qemu: string): string | undefined {
  const known = spawnSync(qemu, ['-cpu', 'help'], { encoding: 'utf8' }).stdout?.split(/\s+/) ?? [];
  return [cpu, /^arm\d+/.exec(cpu)?.[0], 'max'].find((model) => model && known.includes(model));
}
