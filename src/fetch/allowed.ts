import { TspkgError } from '../base/errors.ts';
import type { OriginKind } from '../model/origin.ts';

/** The kinds of origin that TSPKG_ORIGINS allows, in its order. */
export function allowedKinds(): OriginKind[] {
  const kinds = (process.env.TSPKG_ORIGINS || 'npm,apt,url,git').split(',').map((kind) => kind.trim().toLowerCase());
  const unknown = kinds.find((kind) => !['npm', 'apt', 'url', 'git', 'file'].includes(kind));
  if (unknown === undefined) return kinds as OriginKind[];
  throw new TspkgError('usage', `TSPKG_ORIGINS names \`${unknown}\``, {
    hint: 'list one or more of npm, apt, url and git, separated by commas',
  });
}
