import { type Command, JSON_OUTPUT, OFFLINE, TARGET } from '../command.ts';

const DEBIAN_SHOWN = 10;

export default {
  summary: 'Search for libraries by name or description',
  operands: '[WORD...]',
  description:
    "Without a word, this lists all libraries, including the project's own recipes. It also searches " +
    "Debian's libraries; write debian: before a word to search only those. The exit status is 1 if nothing " +
    'matches.',
  examples: ['tspkg search json', 'tspkg search debian:gmp', 'tspkg search --target wasm32-wasi'],
  options: {
    target: { ...TARGET, summary: 'List only libraries that support this target' },
    json: JSON_OUTPUT,
    offline: OFFLINE,
  },
  async run(call) {
    const [{ visibleCatalog }, { searchCatalog }, { newest }, { parseTarget }, { didYouMean }] = await Promise.all([
      import('../../query/catalog.ts'),
      import('../../query/search.ts'),
      import('../../model/version.ts'),
      import('../../model/target/target.ts'),
      import('../../base/text/nearest.ts'),
    ]);
    const target = call.list('target').map(parseTarget)[0];
    const catalog = await visibleCatalog(call.session);
    const ours = searchCatalog(catalog, call.operands, target).map((recipe) => {
      const { name, version, summary, license } = newest(recipe);
      return { name, version, summary, license };
    });
    const debian = await (await import('../../query/debian.ts')).searchDebian(call.session, call.operands, target);
    const showsAll = call.flag('json') || call.operands.some((word) => /^debian:/i.test(word));
    const found = [...ours, ...(showsAll ? debian : debian.slice(0, DEBIAN_SHOWN))];
    const width = (key: 'name' | 'version') => Math.max(...found.map((each) => each[key].length));
    const lines = found.map(
      ({ name, version, summary }) => `${name.padEnd(width('name'))}  ${version.padEnd(width('version'))}  ${summary}`,
    );
    if (call.flag('json')) call.print(JSON.stringify(found, null, 2));
    else if (found.length > 0) call.print(lines.join('\n'));
    const hidden = ours.length + debian.length - found.length;
    if (hidden > 0)
      call.tell(`${hidden} more of Debian's: \`tspkg search debian:${call.operands.join(' ')}\` lists all`);
    if (found.length > 0) return 0;
    const near = didYouMean(
      call.operands.join(' '),
      searchCatalog(catalog, [], target).map(({ name }) => name),
    );
    call.tell(`no library matches${near ? `; ${near}` : ''}`);
    return 1;
  },
} satisfies Command;
