import { parse, TomlError } from 'smol-toml';
import type * as z from 'zod';
import { TspkgError } from '../errors.ts';
import { REFUSED, readQuickly } from '../quick-schema.ts';
import { locate } from './locate.ts';
import { parseQuickly } from './quick-toml.ts';
import { explainIssue } from './schema-issue.ts';

/** A parsed TOML file that can still say where each value stands. */
export interface TomlFile {
  readonly file: string;
  readonly text: string;
  readonly data: Record<string, unknown>;
}

export function parseToml(text: string, file: string, conflictHint = 'resolve the conflict'): TomlFile {
  try {
    return { file, text, data: parseQuickly(text) ?? parse(text) };
  } catch (cause) {
    if (!(cause instanceof TomlError)) throw cause;
    const marker = text.split('\n').findIndex((line) => /^(<{7}|>{7}|={7})( |$)/.test(line));
    if (marker >= 0) {
      const message = `${file}:${marker + 1}:1: the file holds merge-conflict markers`;
      throw new TspkgError('merge-conflict', message, { hint: conflictHint });
    }
    const reason = cause.message.split('\n')[0]?.replace('Invalid TOML document: ', '');
    throw errorAt({ file, text }, cause, reason ?? 'not TOML', syntaxHint(text.split('\n')[cause.line - 1] ?? ''));
  }
}

/** The file's data as `schema` reads it. The first fault is thrown with its line and column. */
export function checkToml<S extends z.ZodType>(toml: TomlFile, schema: S): z.output<S> {
  const data = readQuickly(schema, toml.data);
  if (data !== REFUSED) return data;
  const result = schema.safeParse(toml.data, { reportInput: true });
  if (result.success) return result.data;
  const { path, message, hint, part } = explainIssue(result.error.issues, schema);
  throw errorAt(toml, locate(toml.text, path, part), message, hint);
}

/** An error that points at the key at `path`, for faults that a schema cannot see. */
export function tomlError(toml: TomlFile, path: readonly PropertyKey[], message: string, hint?: string): TspkgError {
  return errorAt(toml, locate(toml.text, path, 'key'), message, hint);
}

function errorAt(
  { file, text }: Omit<TomlFile, 'data'>,
  { line, column }: { line: number; column: number },
  message: string,
  hint?: string,
): TspkgError {
  // Stars stand for an address's user and password, one for each letter, so that the caret keeps its place.
  const source = (text.split('\n')[line - 1] ?? '')
    .replaceAll('\t', ' ')
    .replace(/(?<=:\/\/)[^/\s"']+(?=@)/g, (secret) => '*'.repeat(secret.length));
  const details = source.trim() === '' || source.length > 200 ? [] : [source, `${' '.repeat(column - 1)}^`];
  return new TspkgError('bad-file', `${file}:${line}:${column}: ${message}`, { details, hint });
}

function syntaxHint(line: string): string | undefined {
  if (/[\u2018\u2019\u201c\u201d]/.test(line)) return 'use straight quotes (")';
  if (/[\u00a0\u200b\u3000]/.test(line)) return 'the line holds a non-breaking or invisible space: type it again';
  const [, key, value] = /^\s*([\w"-]+)\s*=\s*([^\s"'[{#][^#]*?)\s*(#.*)?$/.exec(line) ?? [];
  return value === undefined ? undefined : `put the value in quotes: ${key} = "${value}"`;
}
