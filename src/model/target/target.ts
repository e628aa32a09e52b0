import { TspkgError } from '../../base/errors.ts';
import { didYouMean } from '../../base/text/nearest.ts';
import { canonicalSpelling, isBigEndian } from './spelling.ts';
import { TARGET_ROWS, type TargetRow } from './table.ts';

export interface Target extends TargetRow {
  /** The canonical name, with the glibc floor where one was stated. It names the folder in `.tspkg/`. */
  readonly name: string;
  /** The glibc floor, where one was stated. */
  readonly glibc?: string;
  /** The CPU that the manifest names. */
  readonly cpu?: string;
  /** musl only: programs use the loader, as the manifest asks. */
  readonly link?: 'dynamic';
}

/** The target that any of its spellings names. */
export function parseTarget(text: string): Target {
  const [, spelling = '', glibc] = /^(.*?)(?:\.(2\.[1-9]\d?))?$/s.exec(text.trim().toLowerCase()) ?? [];
  const canonical = canonicalSpelling(spelling);
  const row =
    TARGET_ROWS.find(({ triple, gnu, rust, debian }) => [triple, gnu, rust, debian].includes(spelling)) ??
    TARGET_ROWS.find(({ triple }) => triple === canonical);
  if (!row) {
    if (canonical.endsWith('-msvc')) throw msvcError(text, canonical.replace(/msvc$/, 'gnu'));
    // A name that is one letter away may be for the other byte order.
    const endian = isBigEndian(canonical.replace(/-.*/, '')) ? 'big' : 'little';
    const names = TARGET_ROWS.flatMap((each) => (each.endian === endian ? each.triple : []));
    const hint = [didYouMean(canonical, names), '`tspkg targets` lists them all'].filter(Boolean).join(' ');
    throw new TspkgError('unknown-target', `unknown target \`${text}\``, { hint });
  }
  if (glibc && row.libc !== 'glibc') {
    throw new TspkgError(
      'unknown-target',
      `\`${text}\` ends with a glibc version, but ${row.triple} does not use glibc`,
      {
        hint: `write ${row.triple}`,
      },
    );
  }
  return { ...row, name: glibc ? `${row.triple}.${glibc}` : row.triple, glibc };
}

function msvcError(text: string, target: string): TspkgError {
  return new TspkgError('unknown-target', `unknown target \`${text}\`: tspkg does not bring Microsoft's compiler`, {
    details: ["it builds C libraries as DLLs with import libraries, which Visual Studio's projects can use"],
    hint: `run \`tspkg add NAME --shared --target ${target}\`, and import .tspkg/tspkg.props in the .vcxproj`,
  });
}

/** Debian 10, RHEL 8 and Ubuntu 18.10 have this one. */
export const DEFAULT_GLIBC = '2.28';

/** The oldest glibc on which the target's programs run. */
export function glibcFloor(target: Target): string {
  return target.glibc ?? DEFAULT_GLIBC;
}

/** The target with this glibc as its floor, unless it states one. */
export function withFloor(target: Target, glibc: string | undefined): Target {
  return target.libc === 'glibc' ? { ...target, glibc: target.glibc ?? glibc } : target;
}

/** Whether the target's programs are static, and so can use no shared library. */
export function isStatic({ libc, link }: Target): boolean {
  return ['musl', 'wasi', 'newlib'].includes(libc) && link !== 'dynamic';
}
