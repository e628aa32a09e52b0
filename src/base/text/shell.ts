/** Whether `text` is one word to a shell and to make, with no quoting. */
export function isPlainWord(text: string): boolean {
  return /^[\w@+=,./-]+$/.test(text);
}

/** `text` as one word of a POSIX shell. */
export function shellQuote(text: string): string {
  return isPlainWord(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** A command line for a POSIX shell. */
export function shellWords(words: readonly string[]): string {
  return words.map(shellQuote).join(' ');
}
