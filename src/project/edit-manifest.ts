import { patch } from '@decimalturn/toml-patch';
import { parse } from 'smol-toml';
import { TspkgError } from '../base/errors.ts';
import { canonicalJson } from '../base/text/canonical.ts';
import { valueSpan } from '../base/text/locate.ts';
import { MANIFEST } from '../model/project-folder.ts';

type Table = Record<string, unknown>;

/** Sets the key at `path` in a manifest's text, or removes it for `undefined`. Comments and layout stay. */
export function setInManifest(text: string, path: readonly string[], value: unknown): string {
  const [tables, key] = [path.slice(0, -1), path.at(-1) ?? ''];
  const data: Table = parse(text);
  let table = data;
  for (const name of tables) {
    table[name] ??= {};
    table = table[name] as Table;
  }
  const isNew = !Object.hasOwn(table, key);
  if (value === undefined) delete table[key];
  else table[key] = value;
  const plain = JSON.parse(JSON.stringify(data)) as Table;
  // A list may span lines with comments among them, which the patcher keeps.
  const span = value === undefined || Array.isArray(value) ? undefined : valueSpan(text, path);
  const edits = [
    ...(isNew && value !== undefined
      ? [() => insertLine(text, tables, `${formatKey(key)} = ${formatValue(value)}`)]
      : []),
    ...(span ? [() => text.slice(0, span[0]) + formatValue(value) + text.slice(span[1])] : []),
    () => patch(text, plain, { bracketSpacing: true }),
  ];
  for (const edit of edits) {
    try {
      const edited = edit();
      if (canonicalJson(parse(edited)) === canonicalJson(data)) return edited;
    } catch {
      // The next way may suit this layout.
    }
  }
  throw new TspkgError(
    'cannot-edit',
    `cannot change \`${path.join('.')}\` without damaging the layout of ${MANIFEST}`,
    {
      hint: 'edit it by hand, and run `tspkg install`',
    },
  );
}

/** A new key goes after the last entry of its table, and a new table gets a header of its own at the end. */
function insertLine(text: string, tables: readonly string[], line: string): string {
  const lines = text === '' ? [] : text.replace(/\n$/, '').split('\n');
  const headers = lines.flatMap((each, index) => (/^\s*\[.*\]\s*(#.*)?$/.test(each) ? [index] : []));
  const header = `[${tables.map(formatKey).join('.')}]`;
  const start = tables.length === 0 ? -1 : headers.find((index) => sameToml(lines[index] ?? '', header));
  if (start === undefined) return `${[...lines, ...(lines.at(-1) ? [''] : []), header, line].join('\n')}\n`;
  const end = headers.find((index) => index > start) ?? lines.length;
  const last = lines.findLastIndex((each, index) => index > start && index < end && !/^\s*(#.*)?$/.test(each));
  const indent = /^[ \t]*(?=[\w"'-]+\s*=)/.exec(lines[last] ?? '')?.[0] ?? '';
  return `${lines.toSpliced(Math.max(last, start) + 1, 0, indent + line).join('\n')}\n`;
}

function sameToml(a: string, b: string): boolean {
  try {
    return canonicalJson(parse(a)) === canonicalJson(parse(b));
  } catch {
    return false;
  }
}

function formatKey(key: string): string {
  return /^[\w-]+$/.test(key) ? key : JSON.stringify(key);
}

function formatValue(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(formatValue).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  return `{ ${Object.entries(value)
    .map(([key, item]) => `${formatKey(key)} = ${formatValue(item)}`)
    .join(', ')} }`;
}
