import type { LockedRecipes } from '../../model/recipe/recipe.ts';
import type { Target } from '../../model/target/target.ts';
import { defineStep, type Step } from '../../step/step.ts';
import type { Toolchain } from '../../step/toolchain.ts';
import { checkCpu } from './check-cpu.ts';
import { distributionStep, LLVM_LICENSE, LLVM_VERSION } from './distribution.ts';
import { zigLayout } from './layout.ts';
import { machineFlags } from './machine.ts';
import { platformOf } from './platforms.ts';
import { Workshop } from './workshop.ts';

/** The recipes that a lock must pin for this toolchain. */
export function zigRecipes(target: Target): string[] {
  const platform = platformOf(target);
  // A CPU or floor that cannot be served is refused before anything is locked or downloaded.
  machineFlags(platform.machine(target), target);
  return ['zig', ...(platform.recipes ?? [])];
}

/** The Zig distribution's clang and lld, with a sysroot of our own making. */
export function zigToolchain(target: Target, recipes: LockedRecipes): Toolchain {
  const platform = platformOf(target);
  const { version } = recipes('zig');
  const distribution = distributionStep(recipes('zig'));
  const identity = identityOf(target, recipes);
  const sysroot = sysrootStep(target, recipes, distribution, identity);
  const cxx = cxxStep(target, distribution, sysroot, identity);
  return {
    target,
    family: 'clang',
    identity,
    parts: [distribution, sysroot],
    lazyParts: { 'c++': cxx },
    components: [
      ...platform.components(target, recipes).map((component) => ({ ...component, step: sysroot })),
      { name: 'zig-compiler-rt', version, license: 'MIT', step: sysroot, recipe: 'zig' },
      { name: 'libc++', version: LLVM_VERSION, license: LLVM_LICENSE, step: cxx },
    ],
    layout: (place) => zigLayout(target, place, { distribution, sysroot, cxx }),
  };
}

function identityOf(target: Target, recipes: LockedRecipes): string[] {
  const platform = platformOf(target);
  const sources = zigRecipes(target).map((name) => `toolchain ${name} ${recipes(name).version} ${recipes(name).hash}`);
  const libc = platform.components(target, recipes).map(({ name, version }) => `sysroot ${name} ${version}`);
  return [
    `target ${target.triple}`,
    `cpu ${target.cpu ?? 'baseline'}`,
    `sysroot-revision ${platform.revision}`,
    ...sources,
    ...libc,
  ];
}

function sysrootStep(target: Target, recipes: LockedRecipes, distribution: Step, inputs: string[]): Step {
  const platform = platformOf(target);
  const own = (platform.recipes ?? []).map(recipes);
  return defineStep({
    name: 'sysroot',
    title: `the sysroot for ${target.name}`,
    target: target.name,
    kind: 'build',
    inputs,
    needs: [distribution],
    sources: own.map(({ source }) => source),
    async run(context) {
      const shop = new Workshop(context, await context.need(distribution), target, platform.machine(target));
      await Promise.all([checkCpu(shop), ...own.map(({ name, source }) => context.unpack(source, shop.path(name)))]);
      await platform.buildSysroot(shop);
      // Not the distribution's file, which in the npm packages is the packager's.
      shop.copy('runtime/LICENSE', 'out/share/licenses/zig-compiler-rt/LICENSE');
    },
  });
}

function cxxStep(target: Target, distribution: Step, sysroot: Step, identity: string[]): Step {
  const platform = platformOf(target);
  return defineStep({
    name: 'c++',
    title: `the C++ runtime for ${target.name}`,
    target: target.name,
    kind: 'build',
    inputs: [...identity, `c++-revision ${platform.cxx.revision}`],
    needs: [distribution, sysroot],
    async run(context) {
      const shop = new Workshop(context, await context.need(distribution), target, platform.machine(target));
      shop.link('sysroot', await context.need(sysroot));
      await platform.cxx.build(shop);
      shop.copy('zig/libcxx/LICENSE.TXT', 'out/share/licenses/libc++/LICENSE.TXT');
    },
  });
}
