/** One upload, as `debian/changelog` tells it. */
export interface ChangelogEntry {
  readonly version: string;
  readonly text: string;
}

/** The entries of a changelog, newest first. */
export function parseChangelog(text: string): ChangelogEntry[] {
  return text.split(/^(?=\S+ \(\S+\) .*;)/m).flatMap((entry) => {
    const version = /^\S+ \((\S+)\) /.exec(entry)?.[1];
    return version ? { version, text: entry } : [];
  });
}
