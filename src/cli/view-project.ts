import { LOCKFILE } from '../model/project-folder.ts';
import { selectTargets } from '../project/select.ts';
import { dependencyGraph } from '../query/graph.ts';
import { viewProject } from '../query/project.ts';
import type { Call } from './command.ts';

/** The project, and the graphs of the targets that the command line picks. */
export async function viewGraphs(call: Call) {
  const project = await viewProject(call.session);
  const targets = selectTargets(project.manifest.targets, call.list('target'));
  const message = `${LOCKFILE} is missing or stale; this is what \`tspkg install\` would lock`;
  if (project.stale) call.session.report?.({ type: 'warning', message });
  return { project, graphs: targets.map((target) => dependencyGraph(project, target)) };
}
