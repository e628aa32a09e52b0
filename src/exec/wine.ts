import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { TspkgError } from '../base/errors.ts';
import { onPath } from '../base/on-path.ts';
import type { Target } from '../model/target/target.ts';

// No chatter, and no window that waits for a click: the offers to download Mono and Gecko, the crash dialog.
export const QUIET_WINE = {
  WINEDEBUG: '-all,err+module',
  WINEDLLOVERRIDES: 'mscoree,mshtml,winedbg.exe,winemenubuilder.exe=',
};

/** The Wine that runs a target's programs, and the environment to start it with. */
export function findWine(target: Target): { command: string; env: NodeJS.ProcessEnv } {
  if (target.family === 'aarch64' && process.arch !== 'arm64') {
    throw new TspkgError('no-emulator', `programs for ${target.name} cannot run on this host`, {
      hint: 'copy the program to Windows on ARM',
    });
  }
  const command = onPath('wine', ...(target.bits === 64 ? ['wine64'] : []));
  const install = `on Debian and Ubuntu, the packages wine and wine${target.bits}`;
  if (!command) {
    throw new TspkgError('no-emulator', `programs for ${target.name} need Wine, which is not on PATH`, {
      hint: `install it: ${install}`,
    });
  }
  const env: NodeJS.ProcessEnv = { ...QUIET_WINE, ...process.env };
  if (target.bits === 32 && isOnly64Bit(command, env)) {
    throw new TspkgError(
      'no-emulator',
      `programs for ${target.name} need a 32-bit Wine, and this one has only 64 bits`,
      {
        hint: `install it (${install}), and then run \`wineboot -u\``,
      },
    );
  }
  return { command, env };
}

/** Such a Wine leaves its prefix's folder of 32-bit libraries empty, and fails as the program itself might. */
function isOnly64Bit(command: string, env: NodeJS.ProcessEnv): boolean {
  const windows = join(env.WINEPREFIX || join(homedir(), '.wine'), 'drive_c', 'windows');
  const has32Bits = () => existsSync(join(windows, 'syswow64', 'ntdll.dll'));
  if (has32Bits()) return false;
  // Any command makes the prefix, or waits for another process that is making it.
  spawnSync(command, ['cmd', '/c', 'exit'], { env, stdio: 'ignore' });
  return existsSync(join(windows, 'syswow64')) && !has32Bits();
}
