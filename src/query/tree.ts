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

/** The libraries, and the tools that the manifest asks for. With `buildTools`, also the tools that recipes name. */
export function dependencyTree(project: LockedProject, target: Target, buildTools = false): Tree {
  const { roots, packages } = graphOf(project, target);
  const edgesOf = (name: string) => [
    ...(packages.get(name)?.links ?? []),
    ...((buildTools && packages.get(name)?.tools) || []),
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
