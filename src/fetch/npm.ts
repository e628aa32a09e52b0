import { Readable } from 'node:stream';
import pacote from 'pacote';
import { errorCode, errorMessage, isDiskFull, TspkgError } from '../errors.ts';
import type { Progress } from '../events.ts';
import type { Session } from '../session.ts';
import { npmOptions } from './npm-config.ts';
import { saveStream } from './save.ts';

/** Fetches the tarball of `name@version` from the registry that the user's npm is set to. */
export async function downloadNpm(session: Session, spec: string, file: string, progress?: Progress): Promise<void> {
  const { signal } = session;
  const options = await npmOptions(session);
  try {
    // By its address alone, so that pacote checks no hash: ours does, and shows both on a mismatch.
    const address = await untilAborted(pacote.resolve(spec, options), signal);
    const save = (body: NodeJS.ReadableStream) => saveStream(Readable.from(body), file, { signal, progress });
    await untilAborted(pacote.tarball.stream(address, save, options), signal);
  } catch (cause) {
    if (signal.aborted || isDiskFull(cause)) throw cause;
    const status = /^E(\d{3})$/.exec(errorCode(cause) ?? '')?.[1];
    throw new TspkgError('npm-failed', status ? `the registry answered ${status}` : errorMessage(cause), { cause });
  }
}

/** pacote takes no signal, so an abort leaves its request behind. */
export function untilAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}
