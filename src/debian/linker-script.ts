import { lstatSync, readFileSync, writeFileSync } from 'node:fs';

/** A library may be a linker script that names others by their paths on a Debian system. A bare name is searched for. */
export function shortenScriptPaths(file: string): void {
  if (lstatSync(file).size > 1 << 14) return;
  const text = readFileSync(file, 'latin1');
  if (/^(!<arch>|.ELF)/s.test(text)) return;
  writeFileSync(file, text.replace(/(?<=[\s(,])\/(?:[\w.+-]+\/)+(?=[\w.+-]+)/g, ''), 'latin1');
}
