import { viewProject } from '../install/view-project.ts';
import { LOCKFILE } from '../model/project-folder.ts';
import { selectTargets } from '../project/select.ts';
import { type BuildTools, dependencyTree } from '../query/tree.ts';
import type { Call } from './command.ts';

/** The project, and the trees of the targets that the command line picks. */
export async function viewTrees(call: Call, buildTools: BuildTools) {
  const project = await viewProject(call.session);
  const targets = selectTargets(project.manifest.targets, call.list('target'));
  const message = `${LOCKFILE} is missing or stale; this is what \`tspkg install\` would lock`;
  if (project.stale) call.session.report?.({ type: 'warning', message });
  const treesWith = (tools: BuildTools) => targets.map((target) => dependencyTree(project, target, tools));
  return { project, trees: treesWith(buildTools), treesWith };
}
