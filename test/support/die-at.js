// Preloaded into tspkg. It lists each call that changes a file or starts a process, and at call number DIE_AT it sends
// itself SIGKILL, so that a test can choose the moment of a crash.
import childProcess from 'node:child_process';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';

const { DIE_AT, CALLS_FILE } = process.env;
const write = fs.writeFileSync;
const calls = [];

function watch(module, name) {
  const original = module[name];
  module[name] = (...args) => {
    if (calls.push(`${name} ${args[0]}`) === Number(DIE_AT)) process.kill(process.pid, 'SIGKILL');
    return original(...args);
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
  'futimes',
  'rmdir',
  'write',
];
for (const name of CHANGES) watch(fs, `${name}Sync`);
watch(childProcess, 'spawn');
syncBuiltinESMExports();
if (CALLS_FILE) process.on('exit', () => write(CALLS_FILE, JSON.stringify(calls)));
