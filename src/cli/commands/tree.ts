import { type Command, JSON_OUTPUT, OFFLINE, TARGETS } from '../command.ts';

export default {
  summary: "Show the project's libraries and what each needs",
  description: 'Features stand in brackets. (*) marks a library whose dependencies are shown above. Nothing is built.',
  options: { target: TARGETS, json: JSON_OUTPUT, offline: OFFLINE },
  async run(call) {
    const { graphs } = await (await import('../view-project.ts')).viewGraphs(call);
    const { drawTree } = await import('../../query/draw.ts');
    call.print(call.flag('json') ? JSON.stringify(graphs, null, 2) : graphs.map(drawTree).join('\n\n'));
  },
} satisfies Command;
