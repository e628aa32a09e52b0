import { type ChildProcessByStdio, spawn } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { pipeline, type Readable, type Writable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { onPath } from '../base/on-path.ts';
import { LIMITS } from './limits.ts';
import type { Slice } from './slice.ts';
import { refusal } from './tree-writer.ts';

/** Each is held to the window that tspkg's own decoder takes. busybox has an `xz` that knows no such limit. */
const DECODERS = {
  xz: { beside: 'xzgrep', args: ['-dc', '-T1', '--format=xz', '--memlimit-decompress=66MiB'], window: 64 * 2 ** 20 },
  zstd: { beside: 'zstd', args: ['-dcq', '--memory=128MB'], window: LIMITS.window },
};

/** The host's own program is several times as fast as ours, and runs beside the code that writes the files. */
export function hostDecoder(name: keyof typeof DECODERS, packed: Slice): AsyncIterable<Uint8Array> | undefined {
  const program = onPath(DECODERS[name].beside) && onPath(name);
  return program ? decode(program, name, packed) : undefined;
}

async function* decode(program: string, name: keyof typeof DECODERS, packed: Slice): AsyncIterable<Uint8Array> {
  const { args, window } = DECODERS[name];
  const child = start(program, args, packed);
  const ended = new Promise((resolve) => child.on('close', resolve).on('error', resolve));
  const complaint = text(child.stderr).catch(() => '');
  try {
    yield* child.stdout;
    if ((await ended) === 0) return;
    const isWide = /memory/i.test(await complaint);
    throw refusal(
      isWide
        ? `its compression needs a window of more than ${window} bytes`
        : `its ${name} stream is damaged or cut short`,
    );
  } finally {
    child.kill();
  }
}

/** It reads a whole file by itself, and so need not wait for us while we write. */
function start(program: string, args: readonly string[], packed: Slice) {
  const file = packed.wholeFile;
  const input = file === undefined ? 'pipe' : openSync(file, 'r');
  try {
    // Variables such as XZ_OPT would lift the limit.
    const child = spawn(program, args, {
      env: { LC_ALL: 'C', PATH: process.env.PATH },
      stdio: [input, 'pipe', 'pipe'],
    });
    if (child.stdin) pipeline(packed.stream(), child.stdin, () => {});
    return child as ChildProcessByStdio<Writable | null, Readable, Readable>;
  } finally {
    if (input !== 'pipe') closeSync(input);
  }
}
