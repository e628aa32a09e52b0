import { hasReached } from './debian-versions.ts';
import type { AdvisorySource } from './source.ts';

/** The fixes that newer recipes of a locked version record. They need no network, and vouch for nothing. */
export function recordedFixes(): AdvisorySource {
  return {
    state: { name: 'the recipes', status: 'consulted' },
    async check(subject) {
      const { recorded, debian } = subject.about;
      if (!recorded || (debian?.version && hasReached(subject, recorded.version))) return undefined;
      const advisories = recorded.fixes.map((id) => ({ id, fixedIn: `Debian's ${recorded.version}` }));
      return advisories.length > 0 ? { advisories, gap: 'they know only the fixes that they came with' } : undefined;
    },
  };
}
