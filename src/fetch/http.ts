import { type Dispatcher, EnvHttpProxyAgent, interceptors, request } from 'undici';
import { TspkgError } from '../errors.ts';
import { type SaveOptions, saveStream } from './save.ts';

const STALL_MS = 30_000;

let dispatcher: Dispatcher | undefined;

/** Fetches an address into a file, through the proxy that the environment names, with redirects and retries. */
export async function downloadUrl(url: string, file: string, options: SaveOptions): Promise<void> {
  dispatcher ??= new EnvHttpProxyAgent({ headersTimeout: STALL_MS, bodyTimeout: STALL_MS }).compose(
    interceptors.retry({ maxRetries: 2 }),
    interceptors.redirect({ maxRedirections: 10 }),
  );
  const { statusCode, headers, body } = await request(url, { dispatcher, signal: options.signal });
  if (statusCode !== 200) {
    await body.dump();
    throw new TspkgError('http-status', `HTTP ${statusCode}`);
  }
  await saveStream(body, file, { ...options, total: Number(headers['content-length']) || undefined });
}
