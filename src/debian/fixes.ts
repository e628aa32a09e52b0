/** The CVE ids in a text, each once, in order. */
export function cvesIn(text: string): string[] {
  const ids = [...text.matchAll(/CVE[-_](\d{4})[-_](\d{4,})/gi)].map(([, year, number]) => `CVE-${year}-${number}`);
  return [...new Set(ids)].sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
}

/** The CVEs that a patch names in its file name, or in the description above its first change. */
export function fixesOfPatch(name: string, patch: Buffer): string[] {
  const [description] = patch.toString('latin1').split(/^(?:diff |--- \S.*\r?\n\+\+\+ )/m, 1);
  return cvesIn(`${name}\n${description}`);
}
