import { text } from 'node:stream/consumers';
import { type Call, type Command, JSON_OUTPUT, OFFLINE } from '../command.ts';

export default {
  summary: 'Find the library that provides a header, a -l flag or a symbol',
  operands: 'NAME...',
  description:
    'You can also give a pkg-config or CMake name, or a whole error message in quotes. With -, this reads the ' +
    'output of a failed build from standard input. The exit status is 1 if any name is not found.',
  examples: ['tspkg provides curses.h', 'tspkg provides -lz initscr', 'tspkg run -- make 2>&1 | tspkg provides -'],
  options: { json: JSON_OUTPUT, offline: OFFLINE },
  dashOperands: /^-l./,
  async run(call) {
    const things = await thingsOf(call);
    const catalog = await (await import('../../query/catalog.ts')).visibleCatalog(call.session);
    const { findProviders } = await import('../../query/provides.ts');
    const answers = things.map((query) => ({ query, packages: findProviders(catalog, query) }));
    if (call.flag('json')) call.print(JSON.stringify(answers, null, 2));
    for (const { query, packages } of answers) {
      if (packages.length === 0) call.tell(`${query}: no library of the catalogue has it`);
      else if (!call.flag('json')) call.print(`${query}: ${packages.map(({ name }) => name).join(', ')}`);
    }
    const names = new Set(answers.flatMap(({ packages }) => packages[0]?.name ?? []));
    if (names.size > 0 && !call.flag('json')) call.tell(`hint: tspkg add ${[...names].join(' ')}`);
    if (answers.length === 0) call.tell('the text names no missing header, library or symbol');
    return answers.length > 0 && answers.every(({ packages }) => packages.length > 0) ? 0 : 1;
  },
} satisfies Command;

async function thingsOf(call: Call): Promise<string[]> {
  const { missedIn } = await import('../../query/complaints.ts');
  // Reading a terminal must end at the first Ctrl-C.
  if (call.operands.includes('-')) call.handOver();
  const piped = call.operands.includes('-') ? missedIn(await text(process.stdin)) : [];
  const given = call.operands.filter((operand) => operand !== '-');
  const named = given.flatMap((operand) => {
    const missed = missedIn(operand);
    return missed.length > 0 ? missed : operand.split(/\s+/).filter(Boolean);
  });
  return [...new Set([...named, ...piped])];
}
