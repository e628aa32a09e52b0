import { spawn } from 'node:child_process';
import { createRequire } from 'node:module';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT } from './folders.js';

export const CLI = join(ROOT, 'bin', 'tspkg.js');

/** Node's arguments for a script that imports TypeScript from src/. */
export const WITH_TSX = ['--import', pathToFileURL(createRequire(import.meta.url).resolve('tsx')).href];

/** Runs a program to its end. `env` adds to ours, and an undefined value removes. The promise has `.child`. */
export function run(command, args = [], { env, input, ...options } = {}) {
  const child = spawn(command, args, { ...options, env: { ...process.env, ...env } });
  const finished = new Promise((resolve, reject) => {
    const output = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr'])
      child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
    child.on('error', reject).on('close', (status, signal) => resolve({ status, signal, ...output }));
    child.stdin.on('error', () => {}).end(input);
  });
  return Object.assign(finished, { child });
}

/** The stdout of a program that must succeed. */
export async function succeed(command, args = [], options = {}) {
  const { status, signal, stdout, stderr } = await run(command, args, options);
  if (status === 0) return stdout;
  throw new Error(
    `${[command, ...args].join(' ')} ended with ${status ?? signal}\n${stdout.slice(-4000)}${stderr.slice(-4000)}`,
  );
}

/** Node parses the file that this variable names at each start, which doubles its cost. tspkg reads SSL_CERT_DIR only to connect. */
function withLateCertificates({ env, ...options } = {}) {
  const { NODE_EXTRA_CA_CERTS: extra, SSL_CERT_DIR: others } = process.env;
  const moved = extra && { NODE_EXTRA_CA_CERTS: undefined, SSL_CERT_DIR: others ? others + delimiter + extra : extra };
  return { ...options, env: { ...moved, ...env } };
}

/** Runs tspkg, and gives `{ status, signal, stdout, stderr }`. */
export function tspkg(args, options) {
  return run(process.execPath, [CLI, ...args], withLateCertificates(options));
}

/** The stdout of a tspkg command that must succeed. */
export function tspkgOk(args, options) {
  return succeed(process.execPath, [CLI, ...args], withLateCertificates(options));
}
