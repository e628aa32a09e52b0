import { TspkgError } from '../base/errors.ts';
import type { Store } from '../store/store.ts';

/** PATH and CMake's lists are split at these, or CMake and pkg-config write them into their own files unquoted. */
const UNUSABLE = process.platform === 'win32' ? /;/ : /[:;"\\\p{Cc}]/u;

/** Refuses a store in which no environment could work, before anything is built there. */
export function checkStorePath(store: Store): void {
  const folder = store.path('envs');
  const [character] = UNUSABLE.exec(folder) ?? [];
  if (character === undefined) return;
  throw new TspkgError(
    'bad-store-path',
    `build systems cannot use a path that has ${JSON.stringify(character)} in it`,
    {
      details: [`environments would be in ${folder}`],
      hint: 'set TSPKG_HOME to a writable folder without that character in its path; spaces are fine',
    },
  );
}
