import { relative } from 'node:path';
import { writeChanged } from '../base/files.ts';
import { CLI_PATH } from '../base/self.ts';
import { shellQuote } from '../base/text/shell.ts';
import type { Store } from './store.ts';

/** Points one of the store's shims at this tspkg. It finds the store from its own place, so a copied store keeps to itself. */
export function writeShim(store: Store, path = store.shimPath): void {
  if (!store.writable) return;
  const program = [process.execPath, CLI_PATH];
  const depth = relative(store.home, path).split(/[\\/]/).length;
  const windows = [
    '@echo off',
    'setlocal',
    `set "TSPKG_HOME=%~dp0..${'\\..'.repeat(depth - 2)}"`,
    `${program.map(cmdQuote).join(' ')} %*`,
    '',
  ];
  const posix = [
    '#!/bin/sh',
    `export TSPKG_HOME="\${0%${'/*'.repeat(depth)}}"`,
    `${program.map((each) => `[ -e ${shellQuote(each)} ]`).join(' && ')} || exec tspkg "$@"`,
    `exec ${program.map(shellQuote).join(' ')} "$@"`,
    '',
  ];
  writeChanged(path, process.platform === 'win32' ? windows.join('\r\n') : posix.join('\n'), 0o755);
}

function cmdQuote(path: string): string {
  return `"${path.replaceAll('%', '%%')}"`;
}
