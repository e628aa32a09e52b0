import { readFileSync } from 'node:fs';
import { runProcess } from '../base/process.ts';
import { findHostProgram } from '../build/host-programs.ts';
import { sandboxMode } from '../sandbox/mode.ts';
import { probeSandbox } from '../sandbox/program.ts';
import { kernelSupport, SANDBOX_REMEDY, type SandboxSupport } from '../sandbox/support.ts';
import type { Session } from '../store/session.ts';
import { type Check, fail } from './finding.ts';

export function sandboxCheck(session: Session): Check {
  const setting = process.env.TSPKG_SANDBOX;
  if (setting === 'off') {
    const look = () => fail("off, so recipes' builds can reach the network and your files");
    return { subject: 'sandbox', level: 'note', remedy: 'unset TSPKG_SANDBOX', look };
  }
  const look = async () => {
    sandboxMode();
    const support = (await probeSandbox(session)) ?? (await askThroughPerl(session));
    if (!support) return 'on; the first build from source finds out what this kernel offers';
    return support.shortfall
      ? fail(support.shortfall)
      : `Landlock ${support.landlock} for files, seccomp for the network`;
  };
  return { subject: 'sandbox', level: !setting || setting === 'on' ? 'note' : 'fault', remedy: SANDBOX_REMEDY, look };
}

/** Before the first build the store has no program to ask the kernel with, and Node cannot. */
async function askThroughPerl({ signal }: Session): Promise<SandboxSupport | undefined> {
  const perl = findHostProgram('perl');
  if (!perl) return undefined;
  const answer = await runProcess(perl, ['-e', 'print syscall(444, 0, 0, 1)'], { env: {}, signal });
  if (answer.status !== 0) return undefined;
  return kernelSupport(Number(answer.stdout), /^Seccomp:/m.test(readFileSync('/proc/self/status', 'utf8')));
}
