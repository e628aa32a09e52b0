import { allResults } from '../store/results.ts';
import type { Store } from '../store/store.ts';
import type { Step } from './step.ts';

/** How the step's inputs differ from those of the store's most similar build of that name and target; of equals, the last. */
export async function changedInputs(store: Store, step: Step): Promise<string[]> {
  const [nearest] = [...(await allResults(store)).values()]
    .filter(({ name, target }) => name === step.name && target === step.target)
    .sort((a, b) => b.time - a.time)
    .map(({ inputs }) => describeChanges(inputs, step.inputs))
    .sort((a, b) => a.length - b.length);
  return nearest ?? [];
}

/** The difference between two lists of `what value` lines, in words. */
export function describeChanges(before: readonly string[], after: readonly string[]): string[] {
  const gone = before.filter((line) => !after.includes(line));
  const changes = after
    .filter((line) => !before.includes(line))
    .map((line) => {
      const [old] = gone
        .filter((other) => sharedWords(other, line) > 0)
        .sort((a, b) => sharedWords(b, line) - sharedWords(a, line));
      if (old === undefined) return `\`${brief(line)}\` is new`;
      gone.splice(gone.indexOf(old), 1);
      return `\`${brief(old)}\` is now \`${brief(line)}\``;
    });
  return [...changes, ...gone.map((line) => `\`${brief(line)}\` is gone`)];
}

function sharedWords(a: string, b: string): number {
  const words = b.split(' ');
  const differs = a.split(' ').findIndex((word, index) => word !== words[index]);
  return differs < 0 ? a.split(' ').length : differs;
}

function brief(line: string): string {
  return line.replace(/\b([0-9a-f]{8})[0-9a-f]{24,}\b/g, '$1');
}
