import { execFile, spawnSync } from 'node:child_process';
import { createWriteStream, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const CLI = fileURLToPath(new URL('../bin/tspkg.js', import.meta.url));
const RUN_LIMIT_MS = 120_000;

/** Hands `use` an empty project for one target, and removes it afterwards. */
export function withProject(target, use) {
  const project = emptyProject(target);
  try {
    return use(project);
  } finally {
    project.remove();
  }
}

/** Its calls give `{ ok, stdout, stderr }`. */
export function emptyProject(target) {
  const cwd = mkdtempSync(join(tmpdir(), 'tspkg-trial-'));
  const run = (command, args, timeout) => {
    const { status, signal, stdout, stderr } = spawnSync(command, args, {
      cwd,
      encoding: 'utf8',
      timeout,
      maxBuffer: 1 << 28,
    });
    return { ok: status === 0, stdout, stderr: stderr || `it ended with ${status ?? signal}` };
  };
  const environment = join(cwd, '.tspkg', target);
  return {
    environment,
    write: (name, text) => writeFileSync(join(cwd, name), text),
    tspkg: (...args) => run(process.execPath, [CLI, ...args]),
    /** As `tspkg`, while other projects go on. `log` gets its messages as they come. */
    start: (args, { timeout, log }) =>
      new Promise((resolve) => {
        const options = { cwd, maxBuffer: 1 << 28, timeout, killSignal: 'SIGINT' };
        const child = execFile(process.execPath, [CLI, ...args], options, (error, stdout, stderr) =>
          resolve({ ok: !error, stdout, stderr, stopped: error?.killed }),
        );
        if (log) child.stderr.pipe(createWriteStream(log));
      }),
    exec: (program) => run(process.execPath, [CLI, 'exec', program], RUN_LIMIT_MS),
    tool: (name, ...args) => run(join(environment, 'bin', name), args),
    run,
    remove: () => rmSync(cwd, { recursive: true, force: true }),
  };
}

export function words({ stdout }) {
  return stdout.split(/\s+/).filter(Boolean);
}

/** The first line of a failure that says something. */
export function complaint({ stderr }) {
  const lines = stderr.split('\n');
  const telling = lines.find((line) => /error:|undefined reference|multiple definition|cannot find/.test(line));
  return (telling ?? lines[0]).replace(/(?<![\w.])\/\S*\//g, '').trim();
}
