import { TspkgError } from '../base/errors.ts';
import { suiteSchema } from '../debian/schema.ts';
import type { Target } from '../model/target/target.ts';
import { parseTarget } from '../model/target/target.ts';
import { setInManifest } from '../project/edit-manifest.ts';
import type { Lock } from '../project/lock-schema.ts';
import { covers, type Manifest, parseManifest, requirementsFor, suiteOf, targetSetting } from '../project/manifest.ts';
import { findTarget } from '../project/select.ts';
import { providerOf } from '../providers/list.ts';
import { chosenToolchain, TOOLCHAIN_NAMES } from '../toolchain/list.ts';

export interface Settings {
  /** `zig`, or `gcc` for Debian's cross GCC. */
  readonly toolchain?: string;
  /** The Debian release that `debian:` libraries and GCC come from. */
  readonly suite?: string;
}

/** The manifest with those of `names` that it lacks among its targets. A new manifest always lists a target. */
export function addTargets(manifest: Manifest, names: readonly string[]): Manifest {
  const fresh = manifest.toml.text.trim() === '';
  const present = fresh ? [] : manifest.targets;
  const triples = names.filter((name) => !name.includes('*'));
  const added = new Set(triples.filter((name) => !findTarget(present, name)).map((name) => parseTarget(name).name));
  if (added.size === 0 && !fresh) return manifest;
  const implied = fresh && added.size > 0 ? [] : manifest.targets.map(({ name }) => name);
  const targets = [...(manifest.data.targets?.length ? manifest.data.targets : implied), ...added];
  const text = setInManifest(manifest.toml.text, ['targets'], targets);
  return parseManifest(manifest.root, fresh ? `${text}\n[dependencies]\n` : text, manifest.style);
}

/** The manifest with the toolchain set for the targets that `names` cover, or for all, and with the suite. */
export function withSettings(manifest: Manifest, names: readonly string[], { toolchain, suite }: Settings): Manifest {
  if (toolchain !== undefined && !TOOLCHAIN_NAMES.includes(toolchain)) {
    throw new TspkgError('usage', `there is no toolchain \`${toolchain}\``, {
      hint: `choose ${TOOLCHAIN_NAMES.join(' or ')}; a vendor's archive is named in the manifest`,
    });
  }
  if (suite !== undefined && !suiteSchema.safeParse(suite).success)
    throw new TspkgError('usage', `\`${suite}\` is not the code name of a Debian release`, {
      hint: 'write bookworm or trixie',
    });
  let { text } = manifest.toml;
  if (suite !== undefined) text = setInManifest(text, ['debian', 'suite'], suite);
  for (const target of toolchain === undefined ? [] : manifest.targets) {
    if (names.length > 0 && !names.some((name) => covers(name, target))) continue;
    text = setInManifest(text, ['target', target.name, 'toolchain'], toolchain);
  }
  return parseManifest(manifest.root, text, manifest.style);
}

/**
 * A manifest's text, with the suite spelt out if something comes from Debian and it names none. That waits for the
 * lock, since sources come from another suite than binaries unless one is named.
 */
export function withSuiteStated({ root, style }: Manifest, text: string, lock: Lock): string {
  const nodes = Object.values(lock.target).flatMap(({ libraries }) => Object.entries(libraries));
  if (nodes.some(([name, { requested = [] }]) => requested.some((each) => providerOf(each) !== providerOf(name))))
    return text;
  const manifest = parseManifest(root, text, style);
  const usesDebian = (target: Target) =>
    chosenToolchain(targetSetting(manifest, target, 'toolchain'), target).usesSuite ||
    requirementsFor(manifest, target).some(({ name }) => providerOf(name).usesSuite);
  const unstated = manifest.targets.filter(
    (target) => usesDebian(target) && !targetSetting(manifest, target, 'debian'),
  );
  const suites = new Set(unstated.map((target) => suiteOf(manifest, target)));
  return manifest.data.debian || suites.size !== 1 ? text : setInManifest(text, ['debian', 'suite'], [...suites][0]);
}
