import { errorCode, errorMessage, isDiskFull, TspkgError } from '../base/errors.ts';
import { sha256 } from '../base/text/canonical.ts';
import type { Session } from '../store/session.ts';
import { Table } from '../store/table.ts';
import { oneLine, type SourceState } from './source.ts';

const LIFETIME_MS = 6 * 3600_000;

/** What ends the audit. Any other failure only keeps one source from answering. */
const FATAL = ['bad-feed', 'bad-index', 'bad-archive', 'usage'];

/** Keeps what one source has fetched in the store, and notes in its state how old that is and what has failed. */
export class FeedCache {
  readonly state: SourceState;
  private readonly session: Session;
  private readonly refresh: boolean;

  constructor(session: Session, name: string, refresh: boolean) {
    this.state = { name, status: 'consulted' };
    this.session = session;
    this.refresh = refresh;
  }

  /** What `fetch` gives, unless the store's copy is young enough. Offline, and where `fetch` fails, any copy will do. */
  get<T>(id: string, fetch: () => Promise<T>): Promise<T | undefined> {
    // The id may hold an address with a password.
    const key = sha256(`${this.state.name} ${id}`);
    return this.session.once(`feed ${key}`, async () => {
      const { store, offline } = this.session;
      const copies = new Table<{ time: number; value: T }>(store, 'feeds-1');
      const young = new Table<boolean>(store, 'feeds-1-young');
      let copy = await copies.get(key);
      if (!copy || !(offline || (!this.refresh && (await young.get(key))))) {
        const value = await this.attempt(fetch);
        copy = value === undefined ? copy : { time: Date.now(), value };
        if (value !== undefined && copy && !offline && store.writable) {
          store.prepare(this.state.name);
          await copies.set(key, copy);
          await young.set(key, true, LIFETIME_MS);
        }
      }
      const date = copy && new Date(copy.time).toISOString().replace(/\.\d+/, '');
      if (date && !(this.state.date && this.state.date < date)) this.state.date = date;
      return copy?.value;
    });
  }

  private async attempt<T>(fetch: () => Promise<T>): Promise<T | undefined> {
    try {
      return await fetch();
    } catch (error) {
      this.session.signal.throwIfAborted();
      const code = errorCode(error);
      if (code === undefined || FATAL.includes(code) || isDiskFull(error)) throw error;
      const cause = error instanceof TspkgError ? error.details[0] : undefined;
      this.state.status = code === 'no-apt' ? 'not consulted' : 'failed';
      this.state.reason ??= [errorMessage(error), cause ?? []].flat().map(oneLine).join(': ');
      return undefined;
    }
  }
}

/** Call before asking a server. */
export function requireOnline({ offline }: Session): void {
  if (offline) throw new TspkgError('offline', 'the store has no copy, and tspkg is offline');
}
