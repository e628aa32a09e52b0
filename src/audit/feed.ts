import { createWriteStream } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type * as z from 'zod';
import { errorCode, errorMessage, isDiskFull, TspkgError } from '../base/errors.ts';
import { decompress } from '../fetch/decompress.ts';
import { Slice } from '../fetch/slice.ts';
import { allowedKinds } from '../fetch/source.ts';
import type { Session } from '../store/session.ts';
import { oneLine } from './source.ts';

/** A feed's name for people, and the variable that says where it is. */
export interface Feed {
  readonly name: string;
  readonly variable: string;
  readonly address: string;
}

/** An address, a path, or why the feed is not to be asked. */
export function placeOf({ variable, address }: Feed): { url: URL } | { path: string } | { off: string } {
  const text = process.env[variable] || address;
  if (text === 'off') return { off: `${variable} is off` };
  if (!/^\w+:\/\//.test(text)) return { path: resolve(text) };
  if (!/^https?:/i.test(text) || !URL.canParse(text)) {
    throw new TspkgError('usage', `${variable} must be an http or https address, a path, or \`off\``);
  }
  if (!allowedKinds().includes('url')) return { off: 'TSPKG_ORIGINS does not allow url' };
  return { url: new URL(text) };
}

export function damagedFeed({ name, variable }: Feed, details: readonly string[]): TspkgError {
  return new TspkgError('bad-feed', `cannot read the data of ${name}`, {
    details: details.map(oneLine),
    hint: `try again, or set ${variable} to another address, to a file, or to \`off\``,
  });
}

/** The JSON in a file, which may be compressed. `label` names the file in errors. */
export async function readFeedFile(session: Session, feed: Feed, file: string, label: string): Promise<unknown> {
  try {
    let plain = file;
    if (!/^[\s{[]/.test(new Slice(file).read(0, 1).toString())) {
      plain = join(session.workspace.temporary(), 'feed');
      await pipeline(await decompress(new Slice(file)), createWriteStream(plain));
    }
    return JSON.parse((await readFile(plain, 'utf8')).replace(/^\ufeff/, ''));
  } catch (error) {
    if (isDiskFull(error) || errorCode(error) === 'read-only-store') throw error;
    const fault = error instanceof SyntaxError ? 'it is not JSON, or is cut short' : errorMessage(error);
    throw damagedFeed(feed, [label, errorCode(error) === 'ENOENT' ? 'there is no such file' : fault]);
  }
}

export function checkFeed<T>(feed: Feed, schema: z.ZodType<T>, data: unknown, label: string): T {
  const { data: checked, error } = schema.safeParse(data);
  if (!error) return checked;
  const [issue] = error.issues;
  throw damagedFeed(feed, [label, ...(issue?.path.length ? [`at ${issue.path.join('.')}`] : []), issue?.message ?? '']);
}
