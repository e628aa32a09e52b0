import * as z from 'zod';
import { didYouMean } from './nearest.ts';

type Issue = z.core.$ZodIssue;

export interface Explained {
  readonly path: readonly PropertyKey[];
  readonly part: 'key' | 'value';
  readonly message: string;
  readonly hint?: string;
}

const TYPE_NAMES: Record<string, string> = {
  string: 'a string in quotes',
  array: 'a list',
  object: 'a table',
  record: 'a table',
  boolean: 'true or false',
  number: 'a number',
  int: 'a whole number',
};

/** Puts the most telling of a schema's complaints in the words of someone who wrote TOML. */
export function explainIssue(issues: readonly Issue[], schema: z.ZodType): Explained {
  const issue = mostTelling(issues);
  const { path } = issue;
  const name = `\`${path.filter((key) => typeof key === 'string').join('.')}\``;
  if (issue.code === 'unrecognized_keys') {
    const key = issue.keys[0] ?? '';
    const known = keysAt(schema, path);
    const hint = didYouMean(key, known) ?? (known.length > 0 ? `the keys here are ${known.join(', ')}` : undefined);
    return { path: [...path, key], part: 'key', message: `unknown key \`${key}\``, hint };
  }
  if (issue.code === 'invalid_key') return { path, part: 'key', message: `${name}: ${issue.issues[0]?.message}` };
  if (issue.code === 'invalid_type') {
    if (issue.input === undefined) return { path, part: 'key', message: `${name} is missing` };
    const message = `${name} must be ${TYPE_NAMES[issue.expected] ?? issue.expected}`;
    return { path, part: 'value', message, hint: typeHint(issue) };
  }
  return { path, part: 'value', message: `${name}: ${issue.message}` };
}

/** A misspelt key also makes the right one missing, so it goes first. Of a union, the branch that got furthest counts. */
function mostTelling(issues: readonly Issue[]): Issue {
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? (issues[0] as Issue);
  if (issue.code !== 'invalid_union' || issue.errors.length === 0) return issue;
  const misfit = (branch: Issue[]) =>
    branch.some(({ code, path }) => path.length === 0 && (code === 'invalid_type' || code === 'invalid_value'))
      ? Number.MAX_SAFE_INTEGER
      : branch.reduce((sum, item) => sum + (item.code === 'unrecognized_keys' ? item.keys.length : 1), 0);
  const inner = mostTelling(issue.errors.toSorted((a, b) => misfit(a) - misfit(b))[0] ?? []);
  return { ...inner, path: [...issue.path, ...inner.path] };
}

function typeHint({ expected, input, path }: z.core.$ZodIssueInvalidType): string | undefined {
  const key = String(path.at(-1));
  if (expected === 'string' && typeof input === 'number') {
    return `put the value in quotes, as in ${key} = "${input}": as numbers, 1.10 and 1.1 are the same`;
  }
  return expected === 'array' && typeof input === 'string' ? `write ${key} = [${JSON.stringify(input)}]` : undefined;
}

function keysAt(schema: z.core.$ZodType | undefined, path: readonly PropertyKey[]): string[] {
  const [key, ...rest] = path;
  if (schema instanceof z.ZodObject) {
    return key === undefined ? Object.keys(schema.shape) : keysAt(schema.shape[String(key)], rest);
  }
  if (schema instanceof z.ZodUnion) return [...new Set(schema.options.flatMap((option) => keysAt(option, path)))];
  if (schema instanceof z.ZodRecord) return key === undefined ? [] : keysAt(schema.valueType, rest);
  if (schema instanceof z.ZodArray) return key === undefined ? [] : keysAt(schema.element, rest);
  if (schema instanceof z.ZodPipe) return [...keysAt(schema.in, path), ...keysAt(schema.out, path)];
  const def = schema?._zod.def;
  return def && 'innerType' in def ? keysAt(def.innerType as z.core.$ZodType, path) : [];
}
