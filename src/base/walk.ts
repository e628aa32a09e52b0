/**
 * All that `roots` lead to, each node after the nodes that it leads to, and the first cycle met. It keeps a stack of
 * its own, so a chain may be of any length.
 */
export function walk<T>(roots: readonly T[], next: (node: T) => readonly T[]): { order: T[]; cycle?: T[] } {
  const order: T[] = [];
  const finished = new Map<T, boolean>();
  const path: T[] = [];
  const waiting = [roots.toReversed()];
  let cycle: T[] | undefined;
  for (let rest = waiting.at(-1); rest; rest = waiting.at(-1)) {
    const node = rest.pop();
    if (node === undefined) {
      waiting.pop();
      const done = path.pop();
      if (done === undefined) break;
      finished.set(done, true);
      order.push(done);
    } else if (!finished.has(node)) {
      finished.set(node, false);
      path.push(node);
      waiting.push(next(node).toReversed());
    } else if (!finished.get(node)) cycle ??= path.slice(path.indexOf(node));
  }
  return { order, cycle };
}
