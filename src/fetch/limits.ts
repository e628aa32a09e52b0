/** What one download or archive may hold. SECURITY.md states them beside the size of real toolchains. */
export const LIMITS = {
  bytes: 16 * 2 ** 30,
  entries: 500_000,
  depth: 100,
} as const;

export type Limits = Record<keyof typeof LIMITS, number>;
