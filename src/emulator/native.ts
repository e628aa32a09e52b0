import type { Family } from '../model/target/table.ts';
import type { Target } from '../model/target/target.ts';

const HOST_FAMILIES: Readonly<Record<string, Family>> = { x64: 'x86_64', arm64: 'aarch64' };
const HOST_SYSTEMS: Readonly<Record<string, string>> = { linux: 'linux', darwin: 'macos', win32: 'windows' };

export function isNative({ os, family }: Target): boolean {
  if (os !== HOST_SYSTEMS[process.platform]) return false;
  // Windows and macOS emulate their other CPUs themselves. An x86-64 Linux may refuse i686, whatever its settings say.
  return os !== 'linux' || family === HOST_FAMILIES[process.arch];
}
