import { distance } from 'fastest-levenshtein';

/** Up to three of `names` that `word` may be a slip for, best first. */
export function nearest(word: string, names: Iterable<string>): string[] {
  const wanted = word.toLowerCase();
  const reach = Math.max(2, Math.floor(wanted.length / 3));
  return [...new Set(names)]
    .map((name) => ({ name, cost: distance(wanted, name.toLowerCase()) }))
    .filter(({ name, cost }) => cost <= reach || (wanted.length > 2 && name.toLowerCase().includes(wanted)))
    .sort((a, b) => a.cost - b.cost || (a.name < b.name ? -1 : 1))
    .slice(0, 3)
    .map(({ name }) => name);
}

/** A hint that offers the nearest names, or undefined where none is near. */
export function didYouMean(word: string, names: Iterable<string>): string | undefined {
  const near = nearest(word, names).map((name) => `\`${name}\``);
  return near.length > 0 ? `did you mean ${near.join(' or ')}?` : undefined;
}
