/** What is left of a name when its spellings are set aside: `libglib2.0-dev`, `glib-2.0` and `GLIB2` are `glib`. */
export function stemOf(name: string): string {
  const bare = name
    .toLowerCase()
    .replace(/-dev$|\.(h|hpp|pc)$/, '')
    .replace(/^lib(?=.)/, '');
  const letters = bare
    .replace(/\+\+/, 'pp')
    .replace(/(?<=\d)t64$/, '')
    .replace(/[^a-z]/g, '');
  // Without its digits, X11 or lz4 would be too short to tell.
  return letters.length > 2 ? letters : bare.replace(/[-_.]\d.*|[^a-z\d]/g, '');
}

/** The stems of a name's words, and of each run of up to three of them. */
export function stemsIn(name: string): string[] {
  const words = name.split(/[^A-Za-z\d+]+/).filter(Boolean);
  const runs = words.flatMap((_, at) => [1, 2, 3].map((length) => words.slice(at, at + length).join('-')));
  return [...new Set(runs.map(stemOf))].filter(Boolean);
}
