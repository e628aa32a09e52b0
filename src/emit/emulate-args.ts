import type { Target } from '../model/target/target.ts';

/** The arguments of tspkg that run a target's program from any folder, with no manifest. The program follows them. */
export function emulateArgs(target: Target, sysroot?: string, libraries?: string): string[] {
  const name = target.glibc ? `${target.triple}.${target.glibc}` : target.name;
  const cpu = target.cpu ? ['--cpu', target.cpu] : [];
  const folders = [...(sysroot ? ['--sysroot', sysroot] : []), ...(libraries ? ['--libraries', libraries] : [])];
  return ['emulate', '--target', name, ...cpu, ...folders, '--'];
}
