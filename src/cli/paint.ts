const CODES = { red: '1;31', yellow: '1;33', green: '32', cyan: '36', dim: '2' };

export function onTerminal(): boolean {
  return process.stderr.isTTY === true && process.env.TERM !== 'dumb';
}

/** Colours text for stderr, unless that is no terminal or NO_COLOR is set. */
export function paint(colour: keyof typeof CODES, text: string): string {
  return onTerminal() && !process.env.NO_COLOR ? `\x1b[${CODES[colour]}m${text}\x1b[0m` : text;
}

export function formatBytes(bytes: number): string {
  const unit = Math.min(3, Math.floor(Math.log10(Math.max(bytes, 1)) / 3));
  return `${(bytes / 1000 ** unit).toFixed(unit < 2 ? 0 : 1)} ${['B', 'kB', 'MB', 'GB'][unit]}`;
}
