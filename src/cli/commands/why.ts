import { TspkgError } from '../../base/errors.ts';
import { type Command, JSON_OUTPUT, OFFLINE, TARGETS } from '../command.ts';

export default {
  summary: 'Show why the project depends on a library or a build tool',
  operands: 'NAME',
  description:
    'This shows each chain of dependencies from the package up to tspkg.toml. If a library is used both by your ' +
    "program and by a build tool, write host:NAME for the tool's copy. Nothing is built.",
  examples: ['tspkg why zlib', 'tspkg why tic', 'tspkg why make'],
  options: { target: TARGETS, json: JSON_OUTPUT, offline: OFFLINE },
  async run(call) {
    const [asked = '', extra] = call.operands;
    if (extra !== undefined) throw new TspkgError('usage', '`tspkg why` takes one name');
    const { project, trees, treesWith } = await (await import('../view-project.ts')).viewTrees(call, 'named');
    const { explainPresence } = await import('../../query/why.ts');
    const { drawWhy } = await import('../../query/draw.ts');
    const { name, paths } = explainPresence(project.catalog, trees, asked, () => treesWith('all'));
    call.print(
      call.flag('json') ? JSON.stringify(paths, null, 2) : paths.map((each) => drawWhy(each, name)).join('\n\n'),
    );
  },
} satisfies Command;
