import { existsSync } from 'node:fs';
import { TspkgError } from '../base/errors.ts';
import type { Step } from '../step/step.ts';
import type { SessionOptions } from '../store/session.ts';
import { Store } from '../store/store.ts';

/** The folder of a step that the host lacks. Where it cannot be had, the error says what to install instead. */
export async function bring(step: Step, options: SessionOptions, lack: { what: string; hint: string }) {
  const link = new Store(options.home).linkPath(step.key);
  if (existsSync(link)) return link;
  const [{ withSession }, { Runner }] = await Promise.all([import('../store/session.ts'), import('../step/runner.ts')]);
  try {
    return await withSession(options, (session) => new Runner(session).need(step));
  } catch (cause) {
    if (!(cause instanceof TspkgError) || cause.code === 'usage') throw cause;
    const details = [`Debian's could not be fetched: ${cause.message}`, ...cause.details];
    throw new TspkgError('no-emulator', lack.what, { details, hint: lack.hint, cause });
  }
}
