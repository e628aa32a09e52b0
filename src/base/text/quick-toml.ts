import { parse, TomlError } from 'smol-toml';
import { memoize } from '../memoize.ts';

type Table = Record<string, unknown>;

/** How a line starts, after any blank ones: with a whole header, or with a bare key up to the quote that opens its value. */
interface Start {
  readonly text: string;
  readonly key: Key;
  readonly header: { readonly parents: readonly string[]; readonly isList: boolean } | undefined;
  /** What followed it the last time, and so most likely does again. */
  next: Start | undefined;
}

interface Key {
  readonly name: string;
  /** The table that last got it from a line. To compare that is quicker than to look for a key that a table lacks. */
  lastIn: Table | undefined;
}

const keyOf = memoize((name: string): Key => ({ name, lastIn: undefined }));

/** Versions and ranges are short and recur. With one copy of each, the garbage collector has far fewer to move. */
const SHORT = 13;
const shared = memoize((value: string) => value);

const START = /\n*(?:\[[^\n]*\n|[\w-]+ = ")/y;
const HEADER = /(?<![^\n]) *\[/g;
/** A backslash, a control character other than a line end, or a byte-order mark. */
const UNUSUAL = /[^\n -[\]-~\x80-\ufefe\uff00-\uffff]/;

/**
 * Reads TOML to the same result as smol-toml. A long recipe is mostly headers and lines of `key = "text"`, on which this is
 * twice as fast. From any other line to the next header, it asks smol-toml. It returns undefined for every fault, and for
 * what is rare: escapes, a table that stands after its own sub-table, a key that every object has, such as `constructor`.
 */
export function parseQuickly(text: string): Table | undefined {
  if (UNUSUAL.test(text)) return undefined;
  const root: Table = {};
  const closed = new Set<unknown>();
  let section: Table | undefined = root;
  let start: Start | undefined;
  for (let at = 0; section && at < text.length; ) {
    start = startAt(text, at, start);
    const after = at + (start?.text.length ?? 0);
    if (start?.header) {
      section = begin(root, start.key.name, start.header, closed);
      at = after;
      continue;
    }
    const lineEnd = text.indexOf('\n', after);
    if (start && text.indexOf('"', after) === lineEnd - 1) {
      if (start.key.lastIn === section) return undefined;
      start.key.lastIn = section;
      const value = text.slice(after, lineEnd - 1);
      section[start.key.name] = value.length < SHORT ? shared(value) : value;
      at = lineEnd + 1;
      continue;
    }
    // Where this cuts a list or a string of several lines in two, the first part is no TOML.
    HEADER.lastIndex = at;
    const end = HEADER.exec(text)?.index ?? text.length;
    if (end === at || !fill(section, text.slice(at, end), closed)) return undefined;
    at = end;
  }
  return section && root;
}

function startAt(text: string, at: number, last: Start | undefined): Start | undefined {
  if (last?.next && text.startsWith(last.next.text, at)) return last.next;
  START.lastIndex = at;
  const start = START.test(text) ? startOf(text.slice(at, START.lastIndex)) : undefined;
  if (last) last.next = start;
  return start;
}

const startOf = memoize((text: string): Start | undefined => {
  const starting = (name: string | undefined, header?: Start['header']) =>
    name === undefined || name in {} ? undefined : { text, key: keyOf(name), header, next: undefined };
  if (text.endsWith('"')) return starting(text.slice(0, text.indexOf(' ')).trimStart());
  const parents: string[] = [];
  let inner: unknown = parsed(text);
  while (inner && !Array.isArray(inner)) {
    const [entry] = Object.entries(inner);
    if (entry) parents.push(entry[0]);
    inner = entry?.[1];
  }
  const name = parents.pop();
  return parents.some((parent) => parent in {}) ? undefined : starting(name, { parents, isList: inner !== undefined });
});

/** Makes a header's table. `closed` has the lists and tables that stood as values, to which no header may add. */
function begin(
  root: Table,
  key: string,
  { parents, isList }: NonNullable<Start['header']>,
  closed: ReadonlySet<unknown>,
): Table | undefined {
  let table = root;
  for (let at = 0; at < parents.length; at++) {
    const parent = parents[at] as string;
    table[parent] ??= {};
    const inner = table[parent];
    if (typeof inner !== 'object' || (closed.size > 0 && closed.has(inner))) return undefined;
    table = Array.isArray(inner) ? inner[inner.length - 1] : inner;
  }
  const section: Table = {};
  const earlier = table[key];
  if (earlier === undefined) table[key] = isList ? [section] : section;
  else if (isList && Array.isArray(earlier) && !closed.has(earlier)) earlier.push(section);
  else return undefined;
  return section;
}

function fill(section: Table, lines: string, closed: Set<unknown>): boolean {
  const pairs = parsed(lines);
  for (const key in pairs) {
    if (section[key] !== undefined) return false;
    section[key] = pairs[key];
    if (typeof pairs[key] === 'object') closed.add(pairs[key]);
  }
  return pairs !== undefined;
}

function parsed(text: string): Table | undefined {
  try {
    return parse(text);
  } catch (error) {
    if (error instanceof TomlError) return undefined;
    throw error;
  }
}
