import { TomlDocument } from '@decimalturn/toml-patch';

interface Node {
  readonly type: string;
  readonly loc: Record<'start' | 'end', { readonly line: number; readonly column: number }>;
  readonly key?: Node;
  readonly item?: Node;
  readonly items?: readonly Node[];
  readonly value?: unknown;
}

interface Place {
  readonly path: readonly string[];
  readonly key: Node;
  readonly value: Node;
}

/** The line and column, from 1, of the key or value at `path`, or of the nearest table around it. */
export function locate(text: string, path: readonly PropertyKey[], part: 'key' | 'value') {
  let best: Place | undefined;
  let depth = 0;
  for (const place of places(syntaxTree(text))) {
    const differs = path.findIndex((key, index) => String(key) !== place.path[index]);
    const shared = differs < 0 ? path.length : differs;
    if (shared > depth) [best, depth] = [place, shared];
  }
  const start = best?.[depth === path.length ? part : 'key'].loc.start;
  return { line: start?.line ?? 1, column: (start?.column ?? 0) + 1 };
}

/** Where the value after `key =` begins and ends in the text, if `path` is written that way. */
export function valueSpan(text: string, path: readonly string[]): [start: number, end: number] | undefined {
  const place = [...places(syntaxTree(text))].find((each) => each.path.join('\0') === path.join('\0'));
  if (!place || place.key === place.value) return undefined;
  const offset = ({ line, column }: Node['loc']['start']) =>
    text.split('\n', line - 1).reduce((sum, each) => sum + each.length + 1, column);
  return [offset(place.value.loc.start), offset(place.value.loc.end)];
}

function syntaxTree(text: string): readonly Node[] {
  try {
    return new TomlDocument(text).cst as readonly Node[];
  } catch {
    return [];
  }
}

function* places(blocks: readonly Node[]): Generator<Place> {
  const counts = new Map<string, number>();
  for (const block of blocks) {
    const header = block.key?.item;
    if (!header) {
      yield* within(block, []);
      continue;
    }
    const keys = header.value as string[];
    const path: string[] = [];
    for (const [index, key] of keys.entries()) {
      const id = [...path, key].join('\0');
      if (block.type === 'TableArray' && index === keys.length - 1) counts.set(id, (counts.get(id) ?? -1) + 1);
      path.push(key, ...(counts.has(id) ? [String(counts.get(id))] : []));
    }
    yield { path, key: header, value: header };
    for (const item of block.items ?? []) yield* within(item, path);
  }
}

function* within(node: Node, path: readonly string[]): Generator<Place> {
  if (node.type === 'KeyValue' && node.key) {
    const inner = [...path, ...(node.key.value as string[])];
    yield { path: inner, key: node.key, value: node.value as Node };
    yield* within(node.value as Node, inner);
  }
  for (const [index, item] of (node.items ?? []).flatMap((entry) => entry.item ?? []).entries()) {
    const inner = node.type === 'InlineArray' ? [...path, String(index)] : path;
    if (node.type === 'InlineArray') yield { path: inner, key: item, value: item };
    yield* within(item, inner);
  }
}
