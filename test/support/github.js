import { expect } from 'vitest';

/** What the runner's documentation says of GITHUB_ENV and GITHUB_OUTPUT: `NAME=value`, or `NAME<<END`, lines and `END`. */
export function readGithubFile(text) {
  const entries = [...text.matchAll(/(\w+)(?:=(.*)|<<(.+)\n([\s\S]*?)\n\3)\n/gy)];
  expect(entries.map(([whole]) => whole).join('')).toBe(text);
  return Object.fromEntries(entries.map(([, name, line, , lines]) => [name, line ?? lines]));
}
