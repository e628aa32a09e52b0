// What proves a target. `npm test` asks it of one target for each C library, and `npm run targets` of all.
import { tspkgOk } from '../support/run.js';

const FLAGS = '-O2 -Wall -Wextra -Werror -Wno-atomic-alignment -fno-builtin -D_FILE_OFFSET_BITS=64';

/** For each proof: the targets that it is for, and the commands that build `out`, which must print `ok`. */
export const PROOFS = {
  maths: { build: (out) => [`cc ${FLAGS} maths.c -lm -o ${out}`] },
  arithmetic: { build: (out) => [`cc ${FLAGS} arithmetic.c -o ${out}`] },
  system: { build: (out, target) => [`cc ${FLAGS} ${systemSources(target)} -o ${out}`] },
  threads: {
    applies: (target) => !target.includes('wasi'),
    build: (out) => [`cc ${FLAGS} -pthread -fexceptions threads.c -o ${out}`],
  },
  shared: {
    applies: (target) => /linux-gnu|freebsd/.test(target),
    build: (out) => [
      `cc ${FLAGS} -fPIC -shared -Wl,-z,defs counter.c -o libcounter.so`,
      `cc ${FLAGS} -fPIE -pie shared.c -L. -lcounter -Wl,-rpath,$ORIGIN -o ${out}`,
    ],
  },
  'c++': { build: (out, target) => [`c++ ${FLAGS}${target.includes('freebsd') ? ' -pthread' : ''} cxx.cpp -o ${out}`] },
};

/** Windows and WASI are too far from POSIX to share one program. */
function systemSources(target) {
  if (target.includes('windows')) return 'system-windows.c -lws2_32 -lbcrypt -lshlwapi -luuid';
  return target.includes('wasi') ? 'system-wasi.c' : 'system.c';
}

/** Whether a Linux host has a way to run the target's programs. */
export function canRun(target) {
  return !/macos|freebsd|^(i686|aarch64)-windows/.test(target);
}

/** Gives `runs`, `links` or `n/a`, and throws where the proof fails. */
export async function prove(project, target, name) {
  const { applies = () => true, build } = PROOFS[name];
  if (!applies(target)) return 'n/a';
  const program = `proof-${name}${target.includes('windows') ? '.exe' : ''}`;
  for (const line of build(program, target)) await project.ok(line);
  await tspkgOk(['check', program], { cwd: project.cwd });
  if (!canRun(target)) return 'links';
  const output = await project.exec(program);
  if (output.trim() !== 'ok') throw new Error(`${program} printed:\n${output}`);
  return 'runs';
}
