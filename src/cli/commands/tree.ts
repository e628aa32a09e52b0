import { type Command, JSON_OUTPUT, OFFLINE, TARGETS } from '../command.ts';

export default {
  summary: "Show the project's dependency tree",
  description:
    'Enabled features are in brackets. A name that starts with host: is a tool for this machine, or a library ' +
    "that such a tool uses. (*) means that the package's dependencies are already shown above. Nothing is built.",
  examples: ['tspkg tree', 'tspkg tree --tools'],
  options: {
    target: TARGETS,
    tools: { summary: 'Also show the build tools that recipes ask for' },
    json: JSON_OUTPUT,
    offline: OFFLINE,
  },
  async run(call) {
    const { trees } = await (await import('../view-project.ts')).viewTrees(call, call.flag('tools') ? 'named' : 'none');
    const { drawTree } = await import('../../query/draw.ts');
    call.print(call.flag('json') ? JSON.stringify(trees, null, 2) : trees.map(drawTree).join('\n\n'));
  },
} satisfies Command;
