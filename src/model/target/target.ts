import { TspkgError } from '../../base/errors.ts';
import { didYouMean } from '../../base/text/nearest.ts';
import { canonicalSpelling } from './spelling.ts';
import { TARGET_ROWS, type TargetRow } from './table.ts';

export interface Target extends TargetRow {
  /** The canonical name, with the glibc floor where one was stated. It names the folder in `.tspkg/`. */
  readonly name: string;
  /** The glibc floor, where one was stated. */
  readonly glibc?: string;
  /** The CPU that the manifest names. */
  readonly cpu?: string;
}

/** The target that any of its spellings names. */
export function parseTarget(text: string): Target {
  const [, spelling = '', glibc] = /^(.*?)(?:\.(2\.[1-9]\d?))?$/s.exec(text.trim().toLowerCase()) ?? [];
  const canonical = canonicalSpelling(spelling);
  const row =
    TARGET_ROWS.find(({ triple, gnu, rust, debian }) => [triple, gnu, rust, debian].includes(spelling)) ??
    TARGET_ROWS.find(({ triple }) => triple === canonical);
  if (!row) {
    const names = TARGET_ROWS.map(({ triple }) => triple);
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
