import { ADDED } from '../addition.ts';
import type { Changes } from '../enter.ts';

/** The text to append to the files that `GITHUB_ENV` and `GITHUB_PATH` name. */
export function githubFiles(changes: Changes): { env: string; path: string } {
  // The runner builds PATH from its own list, and has no way to unset a variable.
  const entries = [...changes].filter(([name]) => name !== 'PATH');
  return {
    env: entries.map(([name, value = '']) => entry(name, value)).join(''),
    path: `${changes.get(`${ADDED}PATH`)}\n`,
  };
}

function entry(name: string, value: string): string {
  if (!/[\r\n]/.test(value)) return `${name}=${value}\n`;
  let delimiter = 'END';
  while (value.includes(delimiter)) delimiter += '_';
  return `${name}<<${delimiter}\n${value}\n${delimiter}\n`;
}
