import { posix } from 'node:path';
import { misfit } from '../binary/misfit.ts';
import { loaderOf } from '../model/target/loader.ts';
import { glibcFloor, type Target } from '../model/target/target.ts';
import { compareVersions } from '../model/version.ts';
import type { Facts } from './facts.ts';

export interface CheckedTarget extends Target {
  /** A vendor's musl toolchain comes with a system that has musl's loader. Any other musl target is static. */
  readonly hasMuslLoader?: boolean;
}

/** Why a binary would not run on the target, each a phrase that follows "it". */
export function problemsOf(facts: Facts, target: CheckedTarget): string[] {
  const foreign = misfit(facts, target);
  if (foreign) return [foreign];
  const start = facts.startFault && target.os === 'linux' ? [facts.startFault.text] : [];
  return [...armProblems(facts, target), ...start, ...libcProblems(facts, target)];
}

/** A CPU that the manifest names may have more than the target promises. */
function armProblems({ armVersion = 0, fpu }: Facts, { triple, floatAbi, cpu }: Target): string[] {
  const promised = Number(/^armv(\d)/.exec(triple)?.[1] ?? Infinity);
  if (cpu !== undefined) return [];
  return [
    ...(armVersion > promised ? [`needs ARMv${armVersion}, and the target is ARMv${promised}`] : []),
    ...(fpu && floatAbi === 'soft' ? ['uses an FPU, which the target need not have'] : []),
  ];
}

/** A static program brings its own C library, so it fits a target of either. */
function libcProblems(facts: Facts, target: CheckedTarget): string[] {
  const libc = libcOf(facts);
  if (target.os === 'freebsd' && facts.kind === 'program' && !libc)
    return ['is static, and so was not built for FreeBSD by tspkg'];
  if (libc && libc !== target.libc) return [`needs ${libc} at run time, and the target has ${target.libc}`];
  const lack = facts.loader === undefined ? undefined : loaderLack(facts.loader, facts, target);
  if (lack) return [`needs the loader ${facts.loader}, ${lack}`];
  const floor = glibcFloor(target);
  return facts.glibc
    .filter(({ version }) => compareVersions(version, floor) > 0)
    .map(
      ({ version, symbols }) =>
        `needs glibc ${version} for ${someOf(symbols)}, but the target must run on glibc ${floor}`,
    );
}

function loaderLack(loader: string, { kind }: Facts, target: CheckedTarget): string | undefined {
  if (!/^\/(usr\/)?lib\w*\//.test(loader) || !['linux', 'freebsd'].includes(target.os))
    return 'which a device does not have';
  if (target.libc === 'musl' && !target.hasMuslLoader && !target.link && kind === 'program') {
    return 'and the target has none: its programs are static';
  }
  const own = loaderOf(target);
  return posix.basename(loader) === posix.basename(own) ? undefined : `and the target's is ${own}`;
}

function libcOf({ format, loader = '', libraries, glibc }: Facts): string | undefined {
  if (format !== 'ELF') return undefined;
  if (loader.includes('/ld-musl') || libraries.some((name) => name.startsWith('libc.musl'))) return 'musl';
  if (glibc.length > 0 || /\/ld(-linux|64|\.so)[^/]*$/.test(loader) || libraries.includes('libc.so.6')) return 'glibc';
  if (loader.endsWith('/ld-elf.so.1') || libraries.includes('libc.so.7')) return 'freebsd';
  if (loader.includes('uClibc')) return 'uClibc';
  if (loader.startsWith('/system/')) return 'Bionic';
  return libraries.includes('libc.so') ? 'musl' : undefined;
}

export function someOf(names: readonly string[]): string {
  const sorted = names.toSorted();
  return sorted.length > 4 ? `${sorted.slice(0, 3).join(', ')} and ${sorted.length - 3} more` : sorted.join(', ');
}
