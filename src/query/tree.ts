import { walk } from '../base/walk.ts';
import { FOR_HOST, graphOf } from '../install/graph.ts';
import type { LockedProject } from '../install/lock-project.ts';
import { type Edge, featuresOf } from '../model/node.ts';
import type { Target } from '../model/target/target.ts';

/** Who needs whom on one target, as `--json` prints it. */
export interface Tree {
  readonly target: string;
  /** What the manifest asks for. */
  readonly dependencies: readonly Edge[];
  readonly packages: readonly TreePackage[];
}

export interface TreePackage {
  readonly name: string;
  readonly version: string;
  readonly features: readonly string[];
  readonly dependencies: readonly Edge[];
}

/** The build tools that a tree shows: none, those that recipes name, or also those that tspkg adds by itself. */
export type BuildTools = 'none' | 'named' | 'all';

/** The libraries, the tools that the manifest asks for, and some build tools. */
export function dependencyTree(project: LockedProject, target: Target, buildTools: BuildTools = 'none'): Tree {
  const { packages, ...graph } = graphOf(project, target);
  const isShown = ({ implied }: Edge) => buildTools === 'all' || (buildTools === 'named' && !implied);
  const roots = [...graph.roots, ...graph.impliedRoots.filter(isShown)];
  const edgesOf = (name: string) => [
    ...(packages.get(name)?.links ?? []),
    ...(packages.get(name)?.tools.filter(isShown) ?? []),
  ];
  const starts = [
    ...roots.map(({ name }) => name),
    ...[...packages.keys()].filter((name) => !name.startsWith(FOR_HOST)),
  ];
  const shown = new Set(walk(starts, (name) => edgesOf(name).map((edge) => edge.name)).order);
  return {
    target: target.name,
    dependencies: roots,
    packages: [...packages]
      .filter(([name]) => shown.has(name))
      .map(([name, { node }]) => ({
        name,
        version: node.version,
        features: featuresOf(node),
        dependencies: edgesOf(name),
      })),
  };
}
