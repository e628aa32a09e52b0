import { readFileSync } from 'node:fs';
import { TspkgError } from '../errors.ts';
import { memoize } from '../memoize.ts';

/** How a text file was saved, so that an edit can be saved the same way. */
export interface TextStyle {
  readonly encoding: 'utf-8' | 'utf-16le' | 'utf-16be';
  readonly bom: boolean;
  readonly eol: '\n' | '\r\n';
}

export const PLAIN_TEXT: TextStyle = { encoding: 'utf-8', bom: false, eol: '\n' };

const strictDecoder = memoize((encoding: string) => new TextDecoder(encoding, { fatal: true, ignoreBOM: true }));

/** The text of a file, as `decodeText` gives it. */
export function readText(file: string): string {
  const text = readFileSync(file, { encoding: 'utf8' });
  // One of these shows in a file that is UTF-16 or no valid UTF-8, or has a mark or other line ends.
  return /[\0\r\ufeff\ufffd]/.test(text) ? decodeText(readFileSync(file), file).text : text;
}

/** The text of a file as people save it, with LF line ends and no byte-order mark. */
export function decodeText(bytes: Uint8Array, file: string): { text: string; style: TextStyle } {
  const encoding = encodingOf(bytes);
  let raw: string;
  try {
    raw = strictDecoder(encoding).decode(bytes);
  } catch (cause) {
    const line = new TextDecoder(encoding).decode(bytes).split('\ufffd')[0]?.split('\n').length;
    const message = `${file}:${line}: this is not valid ${encoding.toUpperCase()} text`;
    throw new TspkgError('bad-encoding', message, { hint: 'save the file as UTF-8', cause });
  }
  const bom = raw.startsWith('\ufeff');
  const eol = /\r?\n/.exec(raw)?.[0] === '\r\n' ? '\r\n' : '\n';
  const text = raw.replace(/^\ufeff+/, '');
  return { text: text.includes('\r') ? text.replace(/\r*\n|\r/g, '\n') : text, style: { encoding, bom, eol } };
}

export function encodeText(text: string, style: TextStyle): Buffer {
  const raw = (style.bom ? '\ufeff' : '') + text.replaceAll('\n', style.eol);
  if (style.encoding === 'utf-8') return Buffer.from(raw);
  const little = Buffer.from(raw, 'utf16le');
  return style.encoding === 'utf-16le' ? little : little.swap16();
}

/** Our files begin with an ASCII character, so a zero byte in the first two tells UTF-16 without a mark. */
function encodingOf([first, second]: Uint8Array): TextStyle['encoding'] {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return 'utf-8';
}
