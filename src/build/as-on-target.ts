import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { TspkgError } from '../base/errors.ts';
import { shellQuote, shellWords } from '../base/text/shell.ts';
import { crossFolder, glibcStep, hostGlibc } from '../emulator/glibc.ts';
import { isNative } from '../emulator/native.ts';
import { cpuArgs, hostQemu, qemuStep } from '../emulator/qemu.ts';
import type { Target } from '../model/target/target.ts';
import type { StepContext } from '../step/step.ts';
import type { Toolchain } from '../step/toolchain.ts';
import { findHostProgram } from './host-programs.ts';
import type { Folders } from './job.ts';
import { withCompilerPrelude } from './prelude.ts';

/** What starts the target's programs in a build. Empty where they start by themselves. */
export interface Emulator {
  readonly command: readonly string[];
  /** The files that it needs, for the sandbox. */
  readonly files: readonly string[];
}

/**
 * Takes the compiler and then its arguments. A program that it links becomes a script that starts a copy of it. The
 * program's bytes follow the script, since probes search them for strings.
 */
const LINK = String.raw`TSPKG_LINKING=1 "$@" || exit
out=a.out open=
for word do
  case $open$word in -o) open=- ;; -o?*) [ -n "$open" ] || out=$(printf %s "$word" | cut -c3-) ;; *) [ -z "$open" ] || out=$word; open= ;; esac
done
[ -f "$out" ] && [ -x "$out" ] && [ "$(head -c4 "$out" | tr -d '\000\177')" = ELF ] || exit 0
program=$(mktemp "$programs/XXXXXXXX") && mv -f "$out" "$program" &&
  { printf '#!/bin/sh\nexec %s %s "$@"\n' "$start" "$program"; cat "$program"; } >"$out" && chmod +x "$out"
`;

export async function emulatorFor(
  context: StepContext,
  name: string,
  target: Target,
  root?: string,
): Promise<Emulator> {
  if (target.os !== 'linux' || process.platform !== 'linux') {
    throw new TspkgError('no-emulator', `the build of ${name} runs programs for ${target.name}`, {
      details: ['builds can do that only for Linux targets, on a Linux host'],
    });
  }
  const system = root ?? (target.libc === 'glibc' ? await glibcRoot(context, target) : '/');
  if (isNative(target) && system === '/') return { command: [], files: [] };
  const qemu = hostQemu(target) ?? join(await context.need(qemuStep(target)), `usr/bin/qemu-${target.qemu}`);
  const files = system === '/' ? [qemu] : [qemu, system];
  return { command: [qemu, ...cpuArgs(target, qemu), '-L', system], files };
}

async function glibcRoot(context: StepContext, target: Target): Promise<string> {
  return hostGlibc(target) ?? join(await context.need(glibcStep(target)), crossFolder(target));
}

/** With this toolchain, and `bin` on its PATH, a build works as on the target itself. It needs no help from the kernel. */
export function asOnTarget(toolchain: Toolchain, { work }: Folders, bin: string, { command }: Emulator): Toolchain {
  const { gnu } = toolchain.target;
  const uname = `${shellQuote(findHostProgram('uname') ?? 'uname')} "$@" | sed "s/\\<$machine\\>/${gnu.split('-')[0]}/g"`;
  const machine = `machine=$(${shellQuote(findHostProgram('uname') ?? 'uname')} -m)`;
  writeFileSync(join(bin, 'uname'), `#!/bin/sh\n${machine}\n${uname}\n`, { mode: 0o755 });
  if (command.length === 0) return toolchain;
  const [script, programs] = [join(work, 'link-program'), join(work, 'programs')];
  mkdirSync(programs);
  const start = `${shellWords(command)} -0 "$0"`;
  writeFileSync(script, `programs=${shellQuote(programs)} start=${shellQuote(start)}\n${LINK}`);
  const others = '*" -c "*|*" -E "*|*" -S "*|*" -shared "*';
  return withCompilerPrelude(
    toolchain,
    `case " $* " in ${others}) ;; *) [ -n "$TSPKG_LINKING" ] || exec sh ${shellQuote(script)} "$0" "$@" ;; esac`,
  );
}
