import type { Target } from './target.ts';

/** Whether a pattern such as `*-linux-*` covers the target. A pattern without a glibc floor covers every floor. */
export function matchesTarget(pattern: string, target: Pick<Target, 'name' | 'triple'>): boolean {
  const parts = pattern.toLowerCase().split('*');
  return [target.name, target.triple].some((name) => matchesParts(parts, name));
}

function matchesParts([first = '', ...rest]: string[], name: string): boolean {
  const last = rest.pop();
  if (last === undefined) return name === first;
  let at = first.length;
  for (const part of rest) {
    const found = name.indexOf(part, at);
    if (found < 0) return false;
    at = found + part.length;
  }
  return name.startsWith(first) && name.endsWith(last) && at <= name.length - last.length;
}
