import { TspkgError } from '../base/errors.ts';
import { compareDebianVersions, splitVersion } from './version.ts';

export interface Bound {
  readonly operator: string;
  readonly version: string;
}

/** A package that a `Depends`, `Provides` or `Conflicts` field names, as in `libgmp10 (>= 2:6.2)`. */
export interface Relation {
  readonly name: string;
  readonly bound?: Bound;
}

/** The items of such a field. Each is a list of alternatives. */
export function parseRelations(field: string): Relation[][] {
  const items = field.split(',').filter((item) => item.trim() !== '');
  return items.map((item) =>
    item.split('|').map((text) => {
      const [, name = '', operator, version = ''] =
        /^\s*([^\s:([<]*)[^(]*(?:\(\s*([<=>]+)\s*([^\s)]+))?/.exec(text) ?? [];
      return operator ? { name, bound: { operator, version } } : { name };
    }),
  );
}

export function formatRelations(alternatives: readonly Relation[]): string {
  return alternatives
    .map(({ name, bound }) => (bound ? `${name} (${bound.operator} ${bound.version})` : name))
    .join(' | ');
}

export function isWithin(version: string, bound: Bound | undefined): boolean {
  if (!bound) return true;
  const order = compareDebianVersions(version, bound.version);
  return bound.operator.includes(order < 0 ? '<' : order > 0 ? '>' : '=');
}

/** Whether a version is in a range of the manifest. A bound that states no epoch holds in any. */
export function isInRange(version: string, range: string): boolean {
  const { epoch } = splitVersion(version);
  const inEpoch = (bound: string) => (epoch && !bound.includes(':') ? `${epoch}:${bound}` : bound);
  return parseRange(range).every((bound) => isWithin(version, { ...bound, version: inEpoch(bound.version) }));
}

/** Reads `*`, or bounds such as `>=6.2 <7`. */
export function parseRange(range: string): Bound[] {
  const words = range.replace(/([<=>])\s+/g, '$1').match(/[^\s,]+/g) ?? [];
  return words
    .filter((word) => word !== '*')
    .map((word) => {
      const [, operator = '=', version] = /^(<<|>>|[<>]?=|[<>])?(\d[A-Za-z0-9.+:~-]*)$/.exec(word) ?? [];
      if (version) return { operator, version };
      throw new TspkgError('bad-range', `\`${range}\` is not a range of Debian versions`, {
        hint: 'a suite has one version of a package: write "*", or bounds such as ">=6.2 <7"',
      });
    });
}
