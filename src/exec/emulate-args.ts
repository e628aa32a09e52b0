import type { Target } from '../target/target.ts';

/** The arguments of tspkg that run a target's program from any folder, with no manifest. The program follows them. */
export function emulateArgs(target: Target, sysroot?: string): string[] {
  const cpu = target.cpu ? ['--cpu', target.cpu] : [];
  return ['emulate', '--target', target.name, ...cpu, ...(sysroot ? ['--sysroot', sysroot] : []), '--'];
}
