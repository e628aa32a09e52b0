/** What one download or archive may hold. SECURITY.md states them beside the size of real toolchains. */
export const LIMITS = {
  bytes: 16 * 2 ** 30,
  entries: 500_000,
  depth: 100,
  /** What a zstd stream may ask its decoder to keep: as much as the `zstd` program allows unasked. */
  window: 128 * 2 ** 20,
} as const;

export type Limits = Record<'bytes' | 'entries' | 'depth', number>;
