import { type Command, JSON_OUTPUT, OFFLINE, TARGETS } from '../command.ts';

export default {
  summary: 'List the locked packages that have a newer version or newer patches',
  description:
    'For each package it shows what is locked, what `tspkg update` would lock, and the newest that tspkg can get if ' +
    'you widen the range. Nothing is built, and the project is not changed.',
  examples: ['tspkg outdated', 'tspkg outdated --all --json'],
  options: {
    target: TARGETS,
    all: { summary: 'Also list the packages that are up to date' },
    json: JSON_OUTPUT,
    offline: OFFLINE,
  },
  async run(call) {
    const { drawStandings, standings } = await import('../../query/outdated.ts');
    const all = await standings({ ...call.session, targets: call.list('target') });
    const rows = all.filter(({ outdated }) => outdated || call.flag('all'));
    if (call.flag('json')) call.print(JSON.stringify(rows, null, 2));
    else if (rows.length > 0) call.print(drawStandings(rows, new Set(all.flatMap(({ targets }) => targets)).size));
    else call.tell('every package is the newest that tspkg can get');
  },
} satisfies Command;
