import { compareText } from '../base/text/canonical.ts';
import { DEBIAN, debianName } from '../debian/names.ts';
import type { LockedDebian } from '../debian/schema.ts';
import { lockedRecipe } from '../install/pin.ts';
import { findRecipe } from '../model/recipe/find.ts';
import { dependenciesOf, type Requirement, requirementsIn } from '../model/recipe/requirements.ts';
import type { Target } from '../model/target/target.ts';
import { requirementsFor } from '../project/manifest.ts';
import type { ViewedProject } from './project.ts';

/** Who needs whom on one target. */
export interface Graph {
  readonly target: string;
  /** What the manifest asks for. */
  readonly dependencies: readonly Edge[];
  readonly packages: readonly GraphPackage[];
}

export interface GraphPackage {
  readonly name: string;
  readonly version: string;
  readonly features: readonly string[];
  readonly dependencies: readonly Edge[];
}

export interface Edge {
  readonly name: string;
  readonly range: string;
  /** The dependent's feature that needs it. */
  readonly feature?: string;
}

export function dependencyGraph({ manifest, lock, catalog }: ViewedProject, target: Target): Graph {
  const { libraries = {}, debian } = lock.target[target.name] ?? {};
  const nameOf = (name: string) => {
    const asked = debianName(name);
    return asked === undefined ? findRecipe(catalog, name).name : DEBIAN + (debian?.requested[asked]?.package ?? asked);
  };
  const edges = (requirements: readonly Requirement[], feature?: string): Edge[] =>
    requirements.map(({ name, range }) => ({ name: nameOf(name), range, feature }));
  const packages = Object.entries(libraries).map(([name, locked]) => {
    const recipe = lockedRecipe(catalog, name, locked);
    const optional = locked.features.flatMap((each) =>
      edges(requirementsIn(recipe.features?.[each]?.dependencies), each),
    );
    const dependencies = byName([...edges(dependenciesOf(recipe, target, [])), ...optional]);
    return { name, version: locked.version, features: locked.features, dependencies };
  });
  return {
    target: target.name,
    dependencies: byName(edges(requirementsFor(manifest, target))),
    packages: byName([...packages, ...debianPackages(debian?.packages ?? {})]),
  };
}

/** The lock does not keep the ranges that Debian's packages ask of each other. */
function debianPackages(pins: LockedDebian['packages']): GraphPackage[] {
  const edge = (name: string) => ({ name: pins[name]?.['replaced-by'] ?? DEBIAN + name, range: '*' });
  return Object.entries(pins)
    .filter(([, pin]) => !pin['replaced-by'])
    .map(([name, { version, shared, dependencies }]) => ({
      name: DEBIAN + name,
      version,
      features: shared ? ['shared'] : [],
      dependencies: byName(dependencies.map(edge)),
    }));
}

function byName<T extends { name: string }>(items: readonly T[]): T[] {
  return items.toSorted((a, b) => compareText(a.name, b.name));
}
