import { sha256 } from '../base/text/canonical.ts';

/*
 * ccache knows a compiler by its name, size and date, and sccache notices a new one at an old path by its date. The
 * launchers of two environments have one name, and could well have one size and date. So both follow from the text.
 */

/** A compiler's launcher, with a tail that never runs. The size tells it apart where a copy has lost the dates. */
export function withOwnSize(launcher: string): string {
  return launcher + '\n'.repeat(hashOf(launcher) % 4096);
}

/** Seconds since 1970, from 2001 to 2018. */
export function ownDate(launcher: string): number {
  return 1e9 + (hashOf(launcher) % 2 ** 29);
}

function hashOf(text: string): number {
  return Number.parseInt(sha256(text).slice(-12), 16);
}
