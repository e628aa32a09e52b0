import { canonicalJson, sha256 } from '../../base/text/canonical.ts';
import { crossTriple } from '../../debian/names.ts';
import { sourceVersion } from '../../debian/version.ts';
import type { Target } from '../../model/target/target.ts';
import { withFloor } from '../../model/target/target.ts';
import type { ToolchainProvider } from '../../step/provider.ts';
import type { Component, Toolchain } from '../../step/toolchain.ts';
import { archiveOrigins, archivePrefix, archiveStep } from './archive-step.ts';
import { checkStep } from './check-step.ts';
import { debianGccStep } from './debian-step.ts';
import { cpuFlags, type Gcc, gccLayout } from './layout.ts';
import { lockArchive, lockDebianGcc } from './lock.ts';
import {
  type ArchiveSetting,
  archiveSettingSchema,
  type LockedArchive,
  type LockedGcc,
  lockedArchiveSchema,
  lockedGccSchema,
} from './schema.ts';

const CPES: Readonly<Record<string, string>> = {
  glibc: 'gnu:glibc',
  newlib: 'newlib_project:newlib',
  libgcc: 'gnu:gcc',
};

const LICENSES: Readonly<Record<string, string>> = {
  glibc: 'LGPL-2.1-or-later',
  musl: 'MIT',
  newlib: 'LicenseRef-newlib',
  libgcc: 'GPL-3.0-or-later WITH GCC-exception-3.1',
};

export const debianGcc: ToolchainProvider<LockedGcc> = {
  kind: 'gcc',
  schema: lockedGccSchema,
  usesSuite: true,
  lock: lockDebianGcc,
  version(locked) {
    const { glibc, newlib, libgcc } = runtimeSources(locked) ?? {};
    const libc = glibc ?? newlib;
    return `${libgcc?.version ?? locked.version}${libc ? ` with ${libc.source} ${libc.version}` : ''}`;
  },
  title: ({ version, suite }) => `gcc ${version} (${suite})`,
  plan(locked, { target: stated, revisions: { 'debian gcc': revision } }) {
    const target = withFloor(stated, locked.libc);
    const step = debianGccStep(target, locked, revision);
    const hashes = Object.values(locked.packages).flatMap((pins) => Object.values(pins).map(({ hash }) => hash));
    return gccToolchain(
      { target, specs: specsOf(target, true), step, prefix: `usr/bin/${crossTriple(target)}-` },
      `gcc ${locked.version} revision ${revision} ${sha256(hashes.sort().join())}`,
      { libc: locked.libc, gcc: locked.version, debian: runtimeSources(locked) },
    );
  },
};

export const vendorGcc: ToolchainProvider<LockedArchive, ArchiveSetting> = {
  kind: 'archive',
  schema: lockedArchiveSchema,
  settingSchema: archiveSettingSchema,
  hasMuslLoader: true,
  lock: lockArchive,
  title: ({ prefix, hash }) => `${prefix}gcc (${hash.slice(0, 15)})`,
  plan(locked, { target, demands, manifest }) {
    const step = archiveStep(locked, manifest ? archiveOrigins(manifest.folder, manifest.setting) : []);
    return gccToolchain(
      { target, specs: specsOf(target, false), step, prefix: archivePrefix(locked) },
      `${locked.prefix}gcc ${locked.hash} ${locked.sysroot ?? ''}`.trim(),
      { libc: 'unknown', gcc: 'unknown' },
      demands.glibc,
    );
  },
};

interface Versions {
  readonly libc: string;
  readonly gcc: string;
  /** By component. */
  readonly debian?: Readonly<Record<string, Component['debian']>>;
}

/** A cross package is built from a revision of an ordinary source package, and has that version with a suffix. */
function runtimeSources({ suite, version, packages }: LockedGcc): Versions['debian'] {
  const pins = Object.values(packages).flatMap((each) => Object.entries(each));
  const from = (source: string, binary: RegExp) => {
    const pin = pins.find(([name]) => binary.test(name))?.[1];
    return pin && { source, suite, version: sourceVersion(pin.version).replace(/cross\d+$/, '') };
  };
  return {
    glibc: from('glibc', /^libc6-dev-\w+-cross$/),
    newlib: from('newlib', /^libnewlib-arm-none-eabi$/),
    libgcc:
      from(`gcc-${Number.parseInt(version, 10)}`, /^libgcc-\d+-dev-\w+-cross$/) ??
      from('gcc-arm-none-eabi', /^gcc-arm-none-eabi$/),
  };
}

/** `name` tells the compiler from every other. `leastGlibc` is what the target's prebuilt libraries need. */
function gccToolchain(gcc: Gcc, name: string, versions: Versions, leastGlibc?: string): Toolchain {
  const { target, specs } = gcc;
  const identity = [
    `target ${target.triple}`,
    `cpu ${cpuFlags(target)[0] ?? 'baseline'}`,
    `toolchain ${name}`,
    `specs ${sha256(canonicalJson(specs))}`,
  ];
  const checked = checkStep(gcc, identity, leastGlibc);
  const components = Object.entries({ [target.libc]: versions.libc, libgcc: versions.gcc }).map(
    ([name, version]): Component => ({
      name,
      version,
      license: LICENSES[name] ?? '',
      cpe: version === 'unknown' ? undefined : CPES[name],
      debian: versions.debian?.[name],
      step: gcc.step,
    }),
  );
  return {
    target,
    family: 'gcc',
    cxxLibrary: 'stdc++',
    identity,
    parts: [gcc.step, checked],
    lazyParts: {},
    components,
    layout: (place) => gccLayout(gcc, checked, place),
  };
}

/** Defaults that give way to the caller's flags. As flags of the launcher they would clash with them. */
function specsOf(target: Target, isDebian: boolean): Record<string, string> {
  if (target.libc === 'musl' && target.link !== 'dynamic')
    return { self_spec: '+ %{!shared:%{!pie:%{!static-pie:%{!r:-static}}}}' };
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
