import { TspkgError } from '../base/errors.ts';
import type { BuildSpec } from '../model/recipe/build-schema.ts';
import type { RecipeVersion } from '../model/recipe/recipe.ts';
import { dependenciesOf } from '../model/recipe/requirements.ts';
import { HOST } from '../model/target/host.ts';
import { matchesTarget } from '../model/target/match.ts';
import type { Target } from '../model/target/target.ts';
import type { PlannedLibrary, PlannedTool } from '../step/planned.ts';
import { defineStep, type Step } from '../step/step.ts';
import type { Toolchain } from '../step/toolchain.ts';
import { buildSpec } from './spec.ts';

/** Raise it when the same recipe would build to other bytes. Every library and tool is then built again. */
const BUILDER_REVISION = 1;

export interface PackageInput {
  readonly recipe: RecipeVersion;
  readonly features: readonly string[];
  /** For a tool, the host's. */
  readonly toolchain: Toolchain;
  /** Compiles what the build itself runs. It plays no part in the key, which is the same on every host. */
  readonly hostToolchain: Toolchain;
  /** All that it depends on, dependencies first. */
  readonly libraries: readonly PlannedLibrary[];
  /** The tools that `buildTools` names. */
  readonly tools: readonly PlannedTool[];
}

/** The step that makes a library or a host tool from its recipe. */
export function packageStep(input: PackageInput): Step {
  const { recipe, toolchain } = input;
  const { target } = toolchain;
  const spec = buildSpec(recipe, target, input.features);
  const source = sourceFor(recipe, target);
  const title = `${recipe.name} ${recipe.version}`;
  return defineStep({
    name: recipe.name,
    title: recipe.kind === 'tool' ? title : `${title} for ${target.name}`,
    target: target.name,
    kind: spec.style === 'prebuilt' ? 'unpack' : 'build',
    inputs: keyLines(input, spec),
    needs: neededSteps(input, spec),
    sources: [source],
    builtOn: input.libraries.map(({ step }) => step),
    run: async (context) => (await import('./build-package.ts')).buildPackage(context, { ...input, spec, source }),
  });
}

/** The names of the tool recipes that a build needs. */
export function buildTools(recipe: RecipeVersion, target: Target, features: readonly string[]): string[] {
  const { style, tools = [] } = buildSpec(recipe, target, features);
  const finder = dependenciesOf(recipe, target, features).length > 0 ? ['pkgconf'] : [];
  const implied = {
    autotools: ['make', 'pkgconf'],
    cmake: ['cmake', 'ninja', ...finder],
    meson: ['meson', 'ninja', 'pkgconf'],
    make: ['make', ...finder],
    sources: [],
    prebuilt: [],
  };
  return [...new Set([...implied[style], ...tools])].sort();
}

function keyLines({ recipe, features, toolchain, libraries, tools }: PackageInput, spec: BuildSpec): string[] {
  const own = [`version ${recipe.version}`, `recipe ${recipe.hash}`, `builder ${BUILDER_REVISION}`];
  if (recipe.kind === 'tool' && spec.style === 'prebuilt') return [...own, `host ${HOST}`];
  // A prebuilt library's .pc file is made from these.
  const { 'pkg-config': modules = [], libs = [] } = spec.style === 'prebuilt' ? (recipe.provides ?? {}) : {};
  return [
    ...own,
    ...toolchain.identity,
    ...features.map((name) => `feature ${name}`),
    ...libraries.map(({ name, step }) => `library ${name} ${step.key}`),
    ...tools.map(({ identity }) => `tool ${identity}`),
    ...(modules.length + libs.length > 0 ? [`provides ${modules[0] ?? ''} ${libs.join(' ')}`] : []),
  ];
}

function neededSteps({ toolchain, hostToolchain, libraries, tools }: PackageInput, spec: BuildSpec): Step[] {
  if (spec.style === 'prebuilt') return [];
  const runtime = spec.cxx ? toolchain.lazyParts['c++'] : undefined;
  return [
    ...toolchain.parts,
    ...(runtime ? [runtime] : []),
    ...(spec['host-cc'] ? hostToolchain.parts : []),
    ...[...libraries, ...tools].map(({ step }) => step),
  ];
}

function sourceFor({ name, version, source }: RecipeVersion, target: Target) {
  const origins = source.origins.filter((origin) => !origin.target || matchesTarget(origin.target, target));
  if (origins.length > 0 || source.origins.length === 0) return { ...source, origins };
  throw new TspkgError('unsupported-target', `${name} ${version} has no origin for ${target.name}`, {
    details: [`its origins are for ${[...new Set(source.origins.map((origin) => origin.target))].join(', ')}`],
  });
}
