import type { Edge } from '../model/node.ts';
import { MANIFEST } from '../model/project-folder.ts';
import type { Tree, TreePackage } from './tree.ts';

interface Branch {
  readonly label: string;
  /** The package whose branches go below it. */
  readonly name?: string;
}

/** A target's libraries, from the manifest down. */
export function drawTree(tree: Tree): string {
  const packages = new Map(tree.packages.map((each) => [each.name, each]));
  const branches = (edges: readonly Edge[] = []) =>
    [...new Set(edges.map(({ name }) => name))].map((name) => ({ name, label: title(packages.get(name)) }));
  const below = (name: string) => branches(packages.get(name)?.dependencies);
  return [tree.target, ...draw(branches(tree.dependencies), below)].join('\n');
}

/** What needs a library, from it up to the manifest. */
export function drawWhy(tree: Tree, wanted: string): string {
  const above = (name: string): Branch[] => {
    const needs = (edges: readonly Edge[], by?: TreePackage) =>
      edges
        .filter((edge) => edge.name === name)
        .map(({ range, feature, implied }) => {
          if (implied === 'environment') return { label: `every environment has ${name}` };
          if (implied === 'toolchain') return { label: `the toolchain requires ${name}` };
          const subject = by ? `${by.name} ${by.version}${feature ? ` with feature ${feature}` : ''}` : MANIFEST;
          const how = implied ? ' for its build style' : range === '*' ? '' : ` ${range}`;
          return { name: by?.name, label: `${subject} requires ${name}${how}` };
        });
    return [...needs(tree.dependencies), ...tree.packages.flatMap((by) => needs(by.dependencies, by))];
  };
  const heading = `${title(tree.packages.find(({ name }) => name === wanted))} for ${tree.target}`;
  return [heading, ...draw(above(wanted), above)].join('\n');
}

function title(node: TreePackage | undefined): string {
  return `${node?.name} ${node?.version}${node?.features.length ? ` [${node.features.join(', ')}]` : ''}`;
}

/** A package's branches are drawn once, and `(*)` stands for them after that, so the drawing grows with the graph. */
function draw(branches: readonly Branch[], next: (name: string) => Branch[], drawn = new Set<string>()): string[] {
  return branches.flatMap(({ label, name = '' }, index) => {
    const [joint, stem] = index === branches.length - 1 ? ['└── ', '    '] : ['├── ', '│   '];
    const further = name ? next(name) : [];
    if (further.length > 0 && drawn.has(name)) return [`${joint}${label} (*)`];
    drawn.add(name);
    return [joint + label, ...draw(further, next, drawn).map((line) => stem + line)];
  });
}
