// Preloaded into tspkg. It lists each call that changes a file or starts a process, and at call number DIE_AT it sends
// itself SIGKILL, so that a test can choose the moment of a crash.
import childProcess from 'node:child_process';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';

const { DIE_AT, CALLS_FILE } = process.env;
const write = fs.writeFileSync;
const calls = [];
let depth = 0;

function watch(module, name) {
  const original = module[name];
  module[name] = (...args) => {
    const path = typeof args[0] === 'number' ? fs.readlinkSync(`/proc/self/fd/${args[0]}`) : args[0];
    if (depth++ === 0 && calls.push(`${name} ${path}`) === Number(DIE_AT)) process.kill(process.pid, 'SIGKILL');
    try {
      return original(...args);
    } finally {
      depth--;
    }
  };
}

const CHANGES = [
  'writeFile',
  'appendFile',
  'rename',
  'symlink',
  'link',
  'copyFile',
  'chmod',

  'rmdir',
  'write',
];
for (const name of CHANGES) watch(fs, `${name}Sync`);
watch(childProcess, 'spawn');
syncBuiltinESMExports();
if (CALLS_FILE) process.on('exit', () => write(CALLS_FILE, JSON.stringify(calls)));
