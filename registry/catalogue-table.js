const START = '<!-- registry/catalogue.js writes from here -->';
const END = '<!-- to here -->';
const WORDS = { passed: 'passes', linked: 'links', unsupported: 'n/a', failed: '**fails**' };

/** A page with the tables of outcomes between its marks. A page without marks gets them at its end. */
export function withTable(page, libraries, outcomes, mainTargets) {
  const [start, end] = [page.indexOf(START), page.indexOf(END)];
  const block = [START, mainTable(libraries, outcomes, mainTargets), otherTable(libraries, outcomes, mainTargets), END];
  const text = block.filter(Boolean).join('\n\n');
  if (start < 0 || end < start) return `${page}${page ? '\n' : ''}${text}\n`;
  return page.slice(0, start) + text + page.slice(end + END.length);
}

/** What to add to an outcome that is of an earlier revision than the catalogue's. */
function ageOf(libraries, { name, version, revision, debian, status }) {
  const now = libraries.find((each) => each.name === name)?.versions.find((each) => each.version === version);
  if (status === 'unsupported' || (now?.revision === revision && now.debian === debian)) return '';
  if (now?.debian === debian) return ` (revision ${revision})`;
  return ` (${debian ?? 'unpatched'})`;
}

function mainTable(libraries, outcomes, targets) {
  const verdict = (name, version, target) => {
    const found = outcomes.find((each) => each.name === name && each.version === version && each.target === target);
    return found ? WORDS[found.status] + ageOf(libraries, found) : 'not tried';
  };
  const rows = libraries.flatMap(({ name, versions, license, summary }) =>
    versions.map(({ version, debian = 'none' }, at) => [
      name,
      version,
      debian,
      ...targets.map((target) => verdict(name, version, target)),
      ...(at === 0 ? [license, summary] : ['', '']),
    ]),
  );
  return table(['Library', 'Version', "Debian's patches", ...targets, 'Licence', 'What it is'], rows);
}

function otherTable(libraries, outcomes, mainTargets) {
  const targets = [...new Set(outcomes.map(({ target }) => target))].filter((target) => !mainTargets.includes(target));
  const rows = targets.sort().map((target) => [
    target,
    ...Object.keys(WORDS).map((status) =>
      outcomes
        .filter((each) => each.target === target && each.status === status)
        .map((each) => `${each.name} ${each.version}${ageOf(libraries, each)}`)
        .sort()
        .join(', '),
    ),
  ]);
  return rows.length > 0 ? table(['Other target', 'Passes', 'Only linked', 'Not supported', 'Fails'], rows) : '';
}

function table(head, rows) {
  const line = (cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [line(head), `|${'---|'.repeat(head.length)}`, ...rows.map(line)].join('\n');
}
