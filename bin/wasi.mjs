// Runs a WASI program for `tspkg exec`, in a process of its own: while a module runs, Node handles no signal.
import { readFileSync, writeSync } from 'node:fs';
import { parse } from 'node:path';
import { WASI } from 'node:wasi';

const args = process.argv.slice(2);
const { root } = parse(process.cwd());
// WASI has no working folder. The C library takes it from PWD.
const PWD = `/${process.cwd().slice(root.length)}`;
const wasi = new WASI({ version: 'preview1', args, env: { ...process.env, PWD }, preopens: { '/': root } });

// Node catches these to tidy the terminal, or ignores them, until the last listener is removed.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGPIPE', 'SIGUSR1'])
  process.on(signal, () => {}).removeAllListeners(signal);

try {
  const { instance } = await WebAssembly.instantiate(readFileSync(args[0]), wasi.getImportObject());
  process.exitCode = wasi.start(instance);
} catch (error) {
  const isTrap = error instanceof WebAssembly.RuntimeError || error instanceof RangeError;
  const frames = isTrap ? error.stack.split('\n').filter((line) => line.includes('wasm://')) : [];
  const message = error instanceof WebAssembly.Exception ? 'uncaught exception' : error.message;
  writeSync(2, `${[`${args[0]}: ${message}`, ...frames].join('\n')}\n`);
  // `abort` is a trap, and so is what would be a fault on a real CPU.
  if (isTrap || error instanceof WebAssembly.Exception) process.kill(process.pid, 'SIGABRT');
  process.exitCode = 1;
}
