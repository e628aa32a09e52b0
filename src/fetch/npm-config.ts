import Config from '@npmcli/config';
import npmDefinitions from '@npmcli/config/lib/definitions/index.js';
import type pacote from 'pacote';
import { PACKAGE_ROOT } from '../base/self.ts';
import type { Session } from '../store/session.ts';

/** The user's npm settings (registry, scopes, tokens, CA, proxy), read as npm reads them, in the form pacote takes. */
export function npmOptions(session: Session, cwd = process.cwd()): Promise<pacote.Options> {
  return session.once(`npm options ${cwd}`, async () => {
    const { definitions, shorthands, flatten } = npmDefinitions;
    // npm's loader writes settings into the environment that it is given.
    const env = { ...process.env };
    const config = new Config({ npmPath: PACKAGE_ROOT, definitions, shorthands, flatten, argv: [], env, cwd });
    await config.load();
    // The store is the cache, and a slow registry must not hold up the next origin for minutes.
    const retry = { retries: 2, minTimeout: 500, maxTimeout: 4000 };
    return { ...config.flat, cache: null, offline: false, retry } as unknown as pacote.Options;
  });
}
