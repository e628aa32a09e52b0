import { readFileSync, readlinkSync, statSync, utimesSync } from 'node:fs';
import { hostname } from 'node:os';
import { errorCode } from '../base/errors.ts';
import { sha256 } from '../base/text/canonical.ts';

const HEARTBEAT_MS = 2000;
const SILENCE_MS = 30_000;

/** Names this process as the owner of a lock or a work folder: its machine, its id and when it began. */
export function ownName(): string {
  return `${machine()}-${process.pid}-${startTime(process.pid) ?? 0}`;
}

/**
 * Whether the owner of `path` still runs. On this machine the system says so at once, which the lock libraries do
 * not ask. An owner in another container or on another machine is judged by its heartbeat.
 */
export function isAlive(owner: string, path: string): boolean {
  const [where, pid, started] = owner.split('-');
  if (where !== machine()) return Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0) < SILENCE_MS;
  if (started !== '0') return startTime(Number(pid)) === started;
  try {
    return process.kill(Number(pid), 0);
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}

/** Touches `path` until the returned function is called. */
export function heartbeat(path: string): () => void {
  const timer = setInterval(() => attempt(() => utimesSync(path, new Date(), new Date())), HEARTBEAT_MS).unref();
  return () => clearInterval(timer);
}

function machine(): string {
  const boot = attempt(() => readFileSync('/proc/sys/kernel/random/boot_id', 'utf8'));
  return sha256(`${hostname()} ${boot} ${attempt(() => readlinkSync('/proc/self/ns/pid'))}`).slice(0, 8);
}

/** Linux reuses process ids, but not with the same start time. A zombie has none. */
function startTime(pid: number): string | undefined {
  const stat = attempt(() => readFileSync(`/proc/${pid}/stat`, 'utf8'));
  const fields = stat?.slice(stat.lastIndexOf(')') + 2).split(' ');
  return fields?.[0] === 'Z' ? undefined : fields?.[19];
}

function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
