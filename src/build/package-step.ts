import { TspkgError } from '../base/errors.ts';
import { isPlain } from '../model/profile.ts';
import type { BuildSpec } from '../model/recipe/build-schema.ts';
import type { LockedRecipe, RecipeVersion } from '../model/recipe/recipe.ts';
import { HOST } from '../model/target/host.ts';
import { matchesTarget } from '../model/target/match.ts';
import type { Target } from '../model/target/target.ts';
import { defineStep, isCached, type Step, type StepDefinition } from '../step/step.ts';
import { patchLines, patchSources } from './debian-patches.ts';
import { debugRoot } from './debug-sources.ts';
import type { PackageInput } from './job.ts';
import { windowsObstacle } from './on-windows.ts';
import { buildSpec } from './spec.ts';

/** The step that makes a library or a host tool from its recipe. */
export function packageStep(input: PackageInput): Step {
  const { recipe, toolchain } = input;
  const { target } = toolchain;
  const spec = buildSpec(recipe, target, input.features);
  const source = sourceFor(recipe, target);
  const title = `${recipe.name} ${recipe.version}`;
  const definition: StepDefinition = {
    name: recipe.name,
    title: recipe.kind === 'tool' ? title : `${title} for ${target.name}`,
    target: target.name,
    kind: spec.style === 'prebuilt' ? 'unpack' : 'build',
    inputs: keyLines(input, spec),
    needs: neededSteps(input, spec),
    sources: [source, ...patchSources(recipe)],
    builtOn:
      spec.style === 'prebuilt'
        ? []
        : [...toolchain.parts.filter(isCached), ...input.libraries.map(({ step }) => step)],
    run: async (context) => (await import('./build-package.ts')).buildPackage(context, { ...input, spec, source }),
    obstacle: windowsObstacle(input, spec),
  };
  return defineStep(recipe.kind === 'tool' && spec.style === 'prebuilt' ? withStandby(definition) : definition);
}

function withStandby(tool: StepDefinition): StepDefinition {
  const step = defineStep({
    ...tool,
    title: `${tool.title} with Debian's libraries`,
    inputs: [...tool.inputs, 'libraries own'],
    async run(context) {
      await tool.run(context);
      await (await import('./own-libraries.ts')).addLibraries(context, tool.title);
    },
  });
  const isNeeded = async (tree: string) => (await import('./own-libraries.ts')).lacksLibraries(tree);
  return { ...tool, standby: { step, isNeeded } };
}

function keyLines(input: PackageInput, spec: BuildSpec): string[] {
  const { recipe, features, toolchain, profile, linkage, builder, libraries, tools } = input;
  const sources = debugRoot(input);
  const own = [
    `version ${recipe.version}`,
    `recipe ${recipe.hash}`,
    `builder ${builder}`,
    ...patchLines(recipe),
    ...optionLines(recipe),
  ];
  if (recipe.kind === 'tool' && spec.style === 'prebuilt') return [...own, `host ${HOST}`];
  // A prebuilt library's .pc file is made from these.
  const { 'pkg-config': modules = [], libs = [] } = spec.style === 'prebuilt' ? (recipe.provides ?? {}) : {};
  return [
    ...own,
    ...toolchain.identity,
    ...(isPlain(profile) ? [] : [`profile ${JSON.stringify([profile.cflags, profile.ldflags])}`]),
    ...(sources ? [`sources in ${sources}`] : []),
    ...(linkage === 'static' ? [] : [`linkage ${linkage} ${recipe.provides?.soversion ?? ''}`.trim()]),
    ...features.map((name) => `feature ${name}`),
    ...libraries.map(({ name, step }) => `library ${name} ${step.key}`),
    ...tools.map(({ identity }) => `tool ${identity}`),
    ...(modules.length + libs.length > 0 ? [`provides ${modules[0] ?? ''} ${libs.join(' ')}`] : []),
  ];
}

function optionLines({ options }: LockedRecipe): string[] {
  const { cflags, args, patches } = options ?? {};
  return Object.entries({ cflags, args, patches: patches?.map(({ hash }) => hash) }).flatMap(([name, words]) =>
    words ? `${name} ${JSON.stringify(words)}` : [],
  );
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
