import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { TspkgError } from '../base/errors.ts';
import { loaderOf } from '../model/target/loader.ts';
import type { Target } from '../model/target/target.ts';
import type { Step } from '../step/step.ts';
import type { SessionOptions } from '../store/session.ts';
import { bring } from './bring.ts';
import { debianStep } from './debian-step.ts';

/** Where Debian's and Ubuntu's cross packages put a target's libraries, below `/`. */
export function crossFolder(target: Target): string {
  return `usr/${target.triple.replace(/^arm\w+/, 'arm')}`;
}

export function glibcStep(target: Target): Step {
  // glibc loads libgcc_s to cancel a thread.
  const packages = ['libc6', 'libgcc-s1'].map((name) => `${name}-${target.debian}-cross`);
  return debianStep(`glibc-${target.debian}`, packages, [crossFolder(target), 'usr/share/doc']);
}

/** Whether programs for the target will find a glibc that suits them on this host. */
export function hostHasGlibc(target: Target): boolean {
  return Boolean(process.env.QEMU_LD_PREFIX) || hostGlibc(target) !== undefined;
}

/** The root folder of a glibc of the host's that suits the target. */
export function hostGlibc(target: Target): string | undefined {
  const loader = loaderOf(target);
  return hostRoots(target, loader).find((root) => meetsFloor(target, join(root, loader)));
}

function hostRoots(target: Target, loader: string): string[] {
  // Debian's cross libc can be installed without the libgcc_s that C++ programs need.
  const cross = [`/${crossFolder(target)}`].filter((root) => existsSync(join(root, 'lib/libgcc_s.so.1')));
  return ['/', ...cross].filter((root) => existsSync(join(root, loader)));
}

/** The folder that stands for `/` when the program's loader and libraries are sought. */
export async function libraryRoot(target: Target, loader: string, options: SessionOptions & { sysroot?: string }) {
  const chosen = [process.env.QEMU_LD_PREFIX, options.sysroot].find((root) => root && existsSync(join(root, loader)));
  if (chosen) return chosen;
  const hosts = hostRoots(target, loader);
  const suited = hosts.find((root) => meetsFloor(target, join(root, loader)));
  if (suited || target.libc !== 'glibc' || !target.debian) return suited;
  const lack = {
    what: `programs for ${target.name} need its glibc, and this host has no ${loader}`,
    hint: "set QEMU_LD_PREFIX to a copy of the device's root folder",
  };
  try {
    return join(await bring(glibcStep(target), options, lack), crossFolder(target));
  } catch (error) {
    // An older glibc runs the program too, unless it calls something new.
    if (hosts[0] && error instanceof TspkgError) return hosts[0];
    throw error;
  }
}

/** Whether the glibc of this loader is as new as the target's floor. The loader holds the text of its `--version`. */
function meetsFloor({ glibc }: Target, loader: string): boolean {
  if (!glibc) return true;
  const minor = /release version 2\.(\d+)/.exec(readFileSync(loader, 'latin1'))?.[1];
  return Number(minor) >= Number(glibc.split('.')[1]);
}
