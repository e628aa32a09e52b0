import { statSync } from 'node:fs';

/** What the file system says of the files that a project's install has read, by path. */
export type Stamps = Readonly<Record<string, string>>;

/** Some file systems keep times no finer than this. */
const COARSEST_MS = 2000;

/** Undefined where one changed since shortly before `began`, as it may then change again under the same stamp. */
export function stampsOf(paths: readonly string[], began: number): Stamps | undefined {
  const stamps = Object.fromEntries(paths.map((path) => [path, stampOf(path)]));
  const isSettled = (stamp: string) => !(Number.parseFloat(stamp) > began - COARSEST_MS);
  return Object.values(stamps).every(isSettled) ? stamps : undefined;
}

export function areCurrent(stamps: Stamps): boolean {
  return Object.entries(stamps).every(([path, stamp]) => stampOf(path) === stamp);
}

/** No program can set the first of these back. */
function stampOf(path: string): string {
  try {
    const { ctimeMs, mtimeMs, size, ino } = statSync(path);
    return `${ctimeMs} ${mtimeMs} ${size} ${ino}`;
  } catch {
    return 'missing';
  }
}
