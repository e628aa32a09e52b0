import { type Command, JSON_OUTPUT, OFFLINE, TARGETS } from '../command.ts';

export default {
  summary: "Show the project's libraries and what each needs",
  description: 'Features stand in brackets. (*) marks a library whose dependencies are shown above. Nothing is built.',
  options: {
    target: TARGETS,
    tools: { summary: 'Also show the tools that recipes name for their builds' },
    json: JSON_OUTPUT,
    offline: OFFLINE,
  },
  async run(call) {
    const { trees } = await (await import('../view-project.ts')).viewTrees(call, call.flag('tools'));
    const { drawTree } = await import('../../query/draw.ts');
    call.print(call.flag('json') ? JSON.stringify(trees, null, 2) : trees.map(drawTree).join('\n\n'));
  },
} satisfies Command;
