import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { openSync, readFileSync, writeFileSync } from 'node:fs';
import { onPath } from '../base/on-path.ts';

/** The words that run a command in new namespaces. */
export interface Namespace {
  /** They make it root there, with mounts of its own. */
  readonly asRoot: readonly string[];
  /** After those, they give it the user's own ids again. */
  readonly asUser: readonly string[];
}

export async function newNamespace(unshare: string): Promise<Namespace> {
  const [uid, gid] = [process.geteuid?.(), process.getegid?.()];
  // The kernel itself keeps such a namespace's mounts from the host, and later mounts of the host still show in it.
  const mounts = [unshare, '--mount', '--propagation', 'unchanged'];
  const entering = uid === 0 && (await withAllIds(unshare));
  if (entering) return { asRoot: [...entering, ...mounts], asUser: [] };
  return {
    asRoot: [...mounts, '--user', '--map-root-user'],
    asUser: uid === 0 && gid === 0 ? [] : [unshare, `--map-user=${uid}`, `--map-group=${gid}`, '--'],
  };
}

/**
 * Root has power only over the files of users that its namespace knows, and only a process outside can name more than
 * one. This makes a namespace that knows them all, where it can, and gives the words that enter it while we run.
 */
async function withAllIds(unshare: string): Promise<string[] | undefined> {
  const nsenter = onPath('nsenter');
  if (!nsenter) return undefined;
  const holder = spawn(unshare, ['--user', '/bin/sh', '-c', 'echo; read line'], { stdio: ['pipe', 'pipe', 'ignore'] });
  try {
    await once(holder.stdout, 'readable');
    if (holder.stdout.read() === null) return undefined;
    for (const map of ['uid_map', 'gid_map']) {
      const ours = readFileSync(`/proc/self/${map}`, 'utf8');
      writeFileSync(`/proc/${holder.pid}/${map}`, ours.replace(/^ *(\d+) +\d+/gm, '$1 $1'));
    }
    const held = openSync(`/proc/${holder.pid}/ns/user`, 'r');
    return [nsenter, `--user=/proc/${process.pid}/fd/${held}`, '--preserve-credentials'];
  } catch {
    return undefined;
  } finally {
    holder.stdin.destroy();
  }
}
