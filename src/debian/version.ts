/** Orders two versions as dpkg does: by epoch, upstream version and revision. */
export function compareDebianVersions(a: string, b: string): number {
  const [left, right] = [splitVersion(a), splitVersion(b)];
  return (
    comparePart(left.epoch, right.epoch) ||
    comparePart(left.upstream, right.upstream) ||
    comparePart(left.revision, right.revision)
  );
}

export function splitVersion(version: string): { epoch: string; upstream: string; revision: string } {
  const [, epoch = '', upstream = '', revision = ''] = /^(?:(\d+):)?(.*?)(?:-([^-]*))?$/s.exec(version) ?? [];
  return { epoch, upstream, revision };
}

/** A binary package's version without the `+b1` of a rebuild. */
export function sourceVersion(version: string): string {
  return version.replace(/\+b\d+$/, '');
}

/** A part is runs of other characters and of digits in turn. A run that is missing counts as empty, or as zero. */
function comparePart(a: string, b: string): number {
  const [left, right] = [a.split(/(\d+)/), b.split(/(\d+)/)];
  for (let at = 0; at < Math.max(left.length, right.length); at++) {
    const [x = '', y = ''] = [left[at], right[at]];
    const order = at % 2 === 0 ? compareLetters(x, y) : Number(BigInt(x) - BigInt(y));
    if (order !== 0) return Math.sign(order);
  }
  return 0;
}

function compareLetters(a: string, b: string): number {
  for (let at = 0; at < Math.max(a.length, b.length); at++) {
    if (a[at] !== b[at]) return weight(a[at]) - weight(b[at]);
  }
  return 0;
}

/** A tilde comes before the end of the run, and letters before all other characters. */
function weight(character: string | undefined): number {
  if (character === undefined) return 0;
  if (character === '~') return -1;
  return character.charCodeAt(0) + (/[a-z]/i.test(character) ? 0 : 256);
}
