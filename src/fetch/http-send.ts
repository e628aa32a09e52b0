import { STATUS_CODES } from 'node:http';
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Dispatcher, request } from 'undici';
import { errorCode, TspkgError } from '../base/errors.ts';
import { basicAuthorization, isSecure, parseAddress, publicAddress } from './address.ts';
import type { Route } from './http-route.ts';
import { untilAborted } from './until-aborted.ts';
import { Watchdog } from './watchdog.ts';

const REDIRECTS = 10;
/** How long, and how often, one transfer waits because a server asks it to. */
const ASKED = { seconds: 60, times: 5 };
/** How often a transfer that was cut goes on, where each try brought more. */
const RESUMES = 100;
const PIECE = 1 << 16;

/** An answer that is no success. It keeps nothing of the body, where a server may repeat a token. */
export class HttpError extends TspkgError {
  readonly status: number;
  readonly headers: Dispatcher.ResponseData['headers'];
  /** The seconds that `Retry-After` asks for. */
  readonly wait: number | undefined;

  constructor({ statusCode, headers }: Pick<Dispatcher.ResponseData, 'statusCode' | 'headers'>) {
    const wait = retryAfter(headers['retry-after']);
    const asked = wait === undefined ? '' : `, retry after ${Math.ceil(wait)} s`;
    super('http-status', `HTTP ${statusCode} ${STATUS_CODES[statusCode] ?? ''}`.trim() + asked);
    this.status = statusCode;
    this.headers = headers;
    this.wait = wait;
  }
}

export interface Message {
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: Buffer;
  /** Default: PUT with a body, and else GET. */
  readonly method?: 'POST';
}

/** Makes one request and follows its redirects. Credentials are chosen anew for each address. */
export async function send(route: Route, first: URL, { headers, body, method }: Message, watchdog: Watchdog) {
  const { signal } = watchdog;
  for (let url = first, hops = 0; hops <= REDIRECTS; hops++) {
    if (route.secure && !isSecure(url)) throw refused(`it leads to plain HTTP, at ${url.origin}`);
    const own = url.origin === first.origin ? basicAuthorization(first) : undefined;
    const authorization = own ?? route.authorization?.(url);
    const asked = request(`${url.origin}${url.pathname}${url.search}`, {
      dispatcher: route.dispatcher,
      signal,
      method: method ?? (body ? 'PUT' : 'GET'),
      body: body && Readable.from(pieces(body, watchdog), { highWaterMark: 1 }),
      headers: {
        'user-agent': 'tspkg',
        ...headers,
        ...route.headers,
        authorization,
        'content-length': body && String(body.length),
      },
    });
    const response = await untilAborted(asked, signal);
    response.body.on('error', () => {});
    watchdog.reset();
    const { statusCode } = response;
    const { location } = response.headers;
    if (statusCode < 300) return response;
    void response.body.dump().catch(() => {});
    if (![301, 302, 303, 307, 308].includes(statusCode) || typeof location !== 'string') throw new HttpError(response);
    url = parseAddress(location, url);
    if (body && url.origin !== first.origin) throw refused(`it sends uploads elsewhere, to ${publicAddress(url)}`);
  }
  throw refused(`it redirects more than ${REDIRECTS} times`);
}

/** Runs `attempt` under a watchdog, and again after a passing fault. `reached` says how far a download has come. */
export async function withRetries<T>(
  route: Route,
  attempt: (watchdog: Watchdog) => Promise<T>,
  reached = () => 0,
): Promise<T> {
  const { patience, signal } = route;
  const spent = { failures: 0, resumes: 0, waits: 0, seconds: 0, furthest: 0 };
  /** The seconds until the next try, or undefined to give up. */
  const pause = (error: unknown): number | undefined => {
    const stalled = errorCode(error) === 'stalled';
    const advanced = reached() > spent.furthest;
    spent.furthest = Math.max(spent.furthest, reached());
    if (signal.aborted || !isPassing(error) || (stalled && !advanced)) return undefined;
    if (error instanceof HttpError && error.wait !== undefined) {
      spent.seconds += error.wait;
      return ++spent.waits <= ASKED.times && spent.seconds <= ASKED.seconds ? error.wait : undefined;
    }
    if (advanced && !stalled && ++spent.resumes <= RESUMES) return 0;
    return ++spent.failures <= patience.retries ? 0.25 * 4 ** (spent.failures - 1) : undefined;
  };
  for (;;) {
    const watchdog = new Watchdog(patience, signal);
    let seconds: number | undefined;
    try {
      return await attempt(watchdog);
    } catch (thrown) {
      const error: unknown = watchdog.signal.aborted ? watchdog.signal.reason : thrown;
      seconds = pause(error);
      if (seconds === undefined) throw error;
    } finally {
      watchdog.stop();
    }
    await sleep(seconds * 1000, undefined, { signal });
  }
}

/** Whether a failure comes from the state of the server or the network, and not from what was asked. */
export function isPassing(error: unknown): boolean {
  if (error instanceof HttpError) return [408, 429, 500, 502, 503, 504].includes(error.status);
  return /^(stalled|cut|ECONN.*|EPIPE|ETIMEDOUT|EAI_AGAIN|E(HOST|NET)UNREACH|UND_ERR_(SOCKET|CONNECT_TIMEOUT|RES_CONTENT.*))$/.test(
    errorCode(error) ?? '',
  );
}

function* pieces(body: Buffer, watchdog: Watchdog): Iterable<Buffer> {
  for (let at = 0; at < body.length; at += PIECE) {
    watchdog.feed(PIECE);
    yield body.subarray(at, at + PIECE);
  }
}

/** `Retry-After` is a number of seconds or a date. */
function retryAfter(header: string | string[] | undefined): number | undefined {
  if (typeof header !== 'string') return undefined;
  const seconds = /^\s*\d+\s*$/.test(header) ? Number(header) : (Date.parse(header) - Date.now()) / 1000;
  return Number.isNaN(seconds) ? undefined : Math.max(0, seconds);
}

function refused(reason: string): TspkgError {
  return new TspkgError('bad-redirect', reason);
}
