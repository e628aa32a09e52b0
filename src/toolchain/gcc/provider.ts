import { canonicalJson, sha256 } from '../../base/text/canonical.ts';
import { multiarch } from '../../debian/names.ts';
import type { Origin } from '../../model/origin.ts';
import type { Target } from '../../model/target/target.ts';
import type { Component, Toolchain } from '../../step/toolchain.ts';
import { archivePrefix, archiveStep } from './archive-step.ts';
import { checkStep } from './check-step.ts';
import { DEBIAN_REVISION, debianGccStep } from './debian-step.ts';
import { cpuFlags, type Gcc, gccLayout } from './layout.ts';
import type { LockedArchive, LockedGcc } from './schema.ts';

export interface GccOptions {
  /** Where a vendor's archive is. */
  readonly origins?: readonly Origin[];
  /** The glibc that the target's prebuilt libraries need. */
  readonly leastGlibc?: string;
}

const CPES: Readonly<Record<string, string>> = { glibc: 'gnu:glibc', libgcc: 'gnu:gcc', 'libstdc++': 'gnu:gcc' };

const LICENSES: Readonly<Record<string, string>> = {
  glibc: 'LGPL-2.1-or-later',
  musl: 'MIT',
  newlib: 'LicenseRef-newlib',
  libgcc: 'GPL-3.0-or-later WITH GCC-exception-3.1',
};

/** Debian's cross GCC, or a vendor's. */
export function gccToolchain(target: Target, locked: LockedGcc | LockedArchive, options: GccOptions = {}): Toolchain {
  const specs = specsOf(target, locked.kind === 'gcc');
  const gcc: Gcc =
    locked.kind === 'gcc'
      ? { target, specs, step: debianGccStep(target, locked), prefix: `usr/bin/${multiarch(target)}-` }
      : { target, specs, step: archiveStep(locked, options.origins ?? []), prefix: archivePrefix(locked) };
  const identity = [
    `target ${target.triple}`,
    `cpu ${cpuFlags(target)[0] ?? 'baseline'}`,
    `toolchain ${describe(locked)}`,
    `specs ${sha256(canonicalJson(specs))}`,
  ];
  const checked = checkStep(gcc, identity, options.leastGlibc);
  const versions =
    locked.kind === 'gcc'
      ? { [target.libc]: locked.libc, libgcc: locked.version }
      : { [target.libc]: 'unknown', libgcc: 'unknown' };
  const components = Object.entries(versions).map(
    ([name, version]): Component => ({
      name,
      version,
      license: LICENSES[name] ?? '',
      cpe: version === 'unknown' ? undefined : CPES[name],
      step: gcc.step,
    }),
  );
  return {
    target,
    family: 'gcc',
    identity,
    parts: [gcc.step, checked],
    lazyParts: {},
    components,
    layout: (place) => gccLayout(gcc, checked, place),
  };
}

function describe(locked: LockedGcc | LockedArchive): string {
  if (locked.kind === 'archive') return `${locked.prefix}gcc ${locked.hash} ${locked.sysroot ?? ''}`.trim();
  const hashes = Object.values(locked.packages).flatMap((pins) => Object.values(pins).map(({ hash }) => hash));
  return `gcc ${locked.version} revision ${DEBIAN_REVISION} ${sha256(hashes.sort().join())}`;
}

/** Defaults that give way to the caller's flags. As flags of the launcher they would clash with them. */
function specsOf(target: Target, isDebian: boolean): Record<string, string> {
  if (target.libc === 'musl') return { self_spec: '+ %{!shared:%{!pie:%{!static-pie:%{!r:-static}}}}' };
  // Debian's soft-float port is for ARMv5.
  if (isDebian && target.debian === 'armel')
    return { self_spec: '+ %{!mcpu=*:%{march=armv5te:%<march=* -march=armv7-a}}' };
  if (target.os !== 'none') return {};
  // A program that brings no linker script or system calls of its own gets newlib's for semihosting.
  const hosted = (rule: string, otherwise = '') => `%{T*|nostartfiles|specs=nosys.specs:${otherwise};:${rule}}`;
  return {
    startfile: `crti%O%s crtbegin%O%s ${hosted('rdimon-crt0%O%s', 'crt0%O%s')}`,
    link_gcc_c_sequence: `+ ${hosted('--start-group %G %L %{specs=nano.specs:-lrdimon_nano;:-lrdimon} --end-group')}`,
  };
}
