import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { SessionOptions } from '../session.ts';
import type { Step } from '../step/step.ts';
import type { Target } from '../target/target.ts';
import { bring } from './bring.ts';
import { debianStep } from './debian-step.ts';

/** Where Debian's and Ubuntu's cross packages put a target's libraries, below `/`. */
function crossFolder(target: Target): string {
  return `usr/${target.triple.replace(/^arm\w+/, 'arm')}`;
}

export function glibcStep(target: Target): Step {
  // glibc loads libgcc_s to cancel a thread.
  const packages = ['libc6', 'libgcc-s1'].map((name) => `${name}-${target.debian}-cross`);
  return debianStep(`glibc-${target.debian}`, packages, [crossFolder(target), 'usr/share/doc']);
}

/** The folder that stands for `/` when the program's loader and libraries are sought. */
export async function libraryRoot(
  target: Target,
  loader: string,
  sysroot: string | undefined,
  options: SessionOptions,
) {
  const roots = [process.env.QEMU_LD_PREFIX, sysroot, '/', `/${crossFolder(target)}`];
  const found = roots.find((root) => root && existsSync(join(root, loader)));
  if (found || target.libc !== 'glibc' || !target.debian) return found;
  const lack = {
    what: `programs for ${target.name} need its glibc, and this host has no ${loader}`,
    hint: "set QEMU_LD_PREFIX to a copy of the device's root folder",
  };
  return join(await bring(glibcStep(target), options, lack), crossFolder(target));
}

export function hostHasGlibc(target: Target): boolean {
  return Boolean(process.env.QEMU_LD_PREFIX) || existsSync(`/${crossFolder(target)}/lib/libc.so.6`);
}
