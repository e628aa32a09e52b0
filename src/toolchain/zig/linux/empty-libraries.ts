import { archive } from '../archive.ts';
import type { Workshop } from '../workshop.ts';

/** musl's libc has all of these, but build files name them. */
const NAMES = ['m', 'rt', 'pthread', 'crypt', 'util', 'xnet', 'resolv', 'dl'];

export async function emptyLibraries(shop: Workshop): Promise<void> {
  for (const name of NAMES) await archive(shop, `out/lib/lib${name}.a`, []);
}
