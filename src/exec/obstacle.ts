import { readFileSync } from 'node:fs';

/** What keeps a process from having a binfmt_misc of its own. */
export interface Obstacle {
  readonly cause: string;
  readonly remedy: string;
}

/** The kernel's settings that bar user namespaces, each with the value that does and one that does not. */
const SETTINGS = [
  ['user.max_user_namespaces', '0', '10000'],
  ['user.max_mnt_namespaces', '0', '10000'],
  ['kernel.unprivileged_userns_clone', '0', '1'],
  ['kernel.apparmor_restrict_unprivileged_userns', '1', '0'],
] as const;

/** The likely reasons for a refusal, from the files in `proc`. The kernel's own errors are the same for most. */
export function findObstacles(proc = '/proc'): Obstacle[] {
  const read = (path: string) => {
    try {
      return readFileSync(`${proc}/${path}`, 'utf8').trim();
    } catch {
      return '';
    }
  };
  const [, major, minor] = /^(\d+)\.(\d+)/.exec(read('sys/kernel/osrelease')) ?? [];
  if (Number(major) * 1000 + Number(minor) < 6007) {
    return [{ cause: `that needs Linux 6.7 or later, and this is ${major}.${minor}`, remedy: 'use a newer kernel' }];
  }
  const found: Obstacle[] = SETTINGS.filter(([name, barring]) => read(`sys/${name.replace('.', '/')}`) === barring).map(
    ([name, barring, allowing]) => ({
      cause: `${name} is ${barring}`,
      remedy: `as root, run \`sysctl -w ${name}=${allowing}\``,
    }),
  );
  if (/^Seccomp:\s*2/m.test(read('self/status'))) {
    found.push({
      cause: 'system calls are filtered here, as they are in a container',
      remedy: 'start the container with `--security-opt seccomp=unconfined --security-opt apparmor=unconfined`',
    });
  }
  if (found.length > 0) return found;
  return /\bbinfmt_misc$/m.test(read('filesystems'))
    ? [{ cause: 'the host refuses that', remedy: 'run tspkg outside any chroot or sandbox' }]
    : [{ cause: 'the kernel has not loaded binfmt_misc', remedy: 'as root, run `modprobe binfmt_misc`' }];
}
