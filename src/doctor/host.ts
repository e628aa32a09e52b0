import { onPath } from '../base/on-path.ts';
import { findHostProgram } from '../build/host-programs.ts';
import { HOST, hostToolTarget } from '../model/target/host.ts';
import { type Check, fail } from './finding.ts';

const ESSENTIAL = ['sh', 'awk', 'cat', 'cmp', 'expr', 'find', 'grep', 'sed', 'tr'];

export function hostChecks(): Check[] {
  const optional = (subject: string, names: string[], need: string, remedy: string): Check => ({
    subject,
    level: 'note',
    remedy,
    look: () => onPath(...names) ?? fail(`not on PATH; ${need}`),
  });
  return [
    {
      subject: 'host',
      remedy: 'use another host',
      look: () => `${HOST}, with tools built for ${hostToolTarget().name}`,
    },
    { subject: 'node', remedy: 'install Node 20.18 or later', look: nodeVersion },
    {
      subject: 'utilities',
      remedy: 'install them, or take libraries prebuilt from a cache (TSPKG_CACHE)',
      look: utilities,
    },
    optional('perl', ['perl'], "a few libraries are built with it, on Linux with Debian's", 'install perl'),
    optional(
      'qemu',
      ['qemu-arm', 'qemu-arm-static'],
      "`tspkg exec` fetches Debian's, on Linux only",
      'install qemu-user',
    ),
    ...(process.platform === 'win32'
      ? []
      : [optional('wine', ['wine', 'wine64'], '`tspkg exec` runs Windows programs with it', 'install wine')]),
  ];
}

function nodeVersion(): string {
  const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);
  return major * 100 + minor >= 2018 ? process.versions.node : fail(`${process.versions.node} is too old`);
}

function utilities(): string {
  const missing = ESSENTIAL.filter((name) => !findHostProgram(name));
  return missing.length === 0
    ? 'a POSIX shell and its utilities'
    : fail(`building libraries needs ${missing.join(', ')}`);
}
