import { spawn } from 'node:child_process';

export interface ProcessOptions {
  readonly cwd?: string;
  readonly env: NodeJS.ProcessEnv;
  readonly signal?: AbortSignal;
  /** Sees stdout and stderr as they come. */
  readonly onOutput?: (text: string) => void;
}

export interface Finished {
  /** The exit status, or the name of the signal that ended it. */
  readonly status: number | string;
  readonly stdout: string;
  readonly stderr: string;
}

const KEPT_CHARACTERS = 16 << 20;

/** Runs a program with no shell and no input. An abort ends it and everything that it started. */
export async function runProcess(command: string, args: readonly string[], options: ProcessOptions): Promise<Finished> {
  const { cwd, env, signal, onOutput } = options;
  signal?.throwIfAborted();
  const grouped = process.platform !== 'win32';
  // Node starts no batch file by itself.
  const start = !grouped && /\.cmd$/i.test(command) ? ((await import('cross-spawn')).default as typeof spawn) : spawn;
  return new Promise((resolve, reject) => {
    const child = start(command, args, { cwd, env, detached: grouped, stdio: ['ignore', 'pipe', 'pipe'] });
    const output = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr'] as const) {
      child[name].setEncoding('utf8').on('data', (text: string) => {
        if (output[name].length < KEPT_CHARACTERS) output[name] += text;
        onOutput?.(text);
      });
    }
    const end = () => {
      try {
        if (child.pid !== undefined) process.kill(grouped ? -child.pid : child.pid, 'SIGKILL');
      } catch {
        // It has just ended by itself.
      }
    };
    signal?.addEventListener('abort', end);
    child.on('error', reject);
    child.on('close', (code, killer) => {
      signal?.removeEventListener('abort', end);
      if (signal?.aborted) reject(signal.reason);
      else resolve({ status: code ?? killer ?? 1, ...output });
    });
  });
}
