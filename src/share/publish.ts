import { TspkgError } from '../base/errors.ts';
import { Caches } from '../cache/caches.ts';
import { openCache } from '../cache/open-cache.ts';
import { publishStep } from '../cache/publish-step.ts';
import { publicKeyOf } from '../cache/signature.ts';
import { findSigningKey } from '../cache/signing-key.ts';
import type { CacheSpec } from '../cache/spec.ts';
import type { InstallOptions } from '../install/options.ts';
import { eagerSteps, lazySteps } from '../install/plan.ts';
import { projectCaches } from '../project/caches.ts';
import { Runner } from '../step/runner.ts';
import { isCached, type Step, withNeeds } from '../step/step.ts';
import type { Session } from '../store/session.ts';
import { distinct, type PlannedProject, present, usedRuntimes, withPlans } from './with-plans.ts';

export interface PublishOptions extends InstallOptions {
  /** A folder, an address, `npm:@scope` or `oci:HOST/NAME`. */
  readonly to: string;
  /** For an npm registry: `public` or `restricted`. */
  readonly access?: string;
  readonly keyFile?: string;
  /** Leave out what comes on first use and is not in the store yet. */
  readonly onlyUsed?: boolean;
}

export interface Published {
  readonly cache: string;
  readonly signer: string | undefined;
  readonly added: number;
  readonly skipped: number;
}

/** Makes a cache hold every prebuilt that the lock needs. Only what it lacks is fetched or built. */
export function publish(options: PublishOptions): Promise<Published> {
  const key = findSigningKey(options.keyFile);
  const signer = key && publicKeyOf(key);
  return withPlans(options, async (project) => {
    const { session, manifest } = project;
    const listed = projectCaches(manifest, options.to);
    checkDestination(session, listed[0] as CacheSpec, signer);
    // A signature must not lend its weight to what came unsigned, so a publisher with a key takes only what is signed.
    const specs = listed.map((spec) => (signer ? { ...spec, keys: [...spec.keys, signer] } : spec));
    const runner = new Runner(session, { prebuilts: new Caches(session, specs), noBuild: options.noBuild });
    const spec = withAccess(specs[0] as CacheSpec, options.access);
    const destination = { spec, key, cache: await openCache(session, spec, 'write') };
    const push = (steps: Step[]) =>
      Promise.all(steps.filter(isCached).map((step) => publishStep(runner, destination, step)));
    const [required, all] = stepsOf(project, options.onlyUsed);
    const added = await push(required);
    // Such as the host's sysroot, which a recipe's generators are compiled with.
    const byproducts = present(
      session.store,
      all.filter((step) => !required.some((other) => other.key === step.key)),
    );
    added.push(...(await push(byproducts)));
    const count = added.filter(Boolean).length;
    return { cache: spec.label, signer, added: count, skipped: added.length - count };
  });
}

function withAccess(spec: CacheSpec, access: string | undefined): CacheSpec {
  if (access === undefined) return spec;
  if (spec.kind !== 'npm') throw new TspkgError('usage', `--access is for an npm registry, and ${spec.label} is none`);
  if (access === 'public' || access === 'restricted') return { ...spec, access };
  throw new TspkgError('usage', `--access is \`public\` or \`restricted\`, not \`${access}\``);
}

/** What must be published, and all that may be. */
function stepsOf({ session, plans }: PlannedProject, onlyUsed = false): [Step[], Step[]] {
  const [eager, lazy] = [
    plans.flatMap(eagerSteps),
    [...plans.flatMap(lazySteps), ...usedRuntimes(session.store, plans)],
  ];
  const required = distinct([...eager, ...(onlyUsed ? present(session.store, lazy) : lazy)]);
  return [required, withNeeds([...eager, ...lazy])];
}

function checkDestination(session: Session, { kind, label, keys }: CacheSpec, signer: string | undefined): void {
  if (session.offline && kind !== 'folder')
    throw new TspkgError('offline', `tspkg is offline, so it cannot reach ${label}`);
  if (keys.length === 0 || (signer && keys.includes(signer))) return;
  if (signer) {
    const message = `${signer} is not among the keys listed for ${label}, so installs will not accept its signatures`;
    session.report({ type: 'warning', message });
    return;
  }
  throw new TspkgError('no-signing-key', `keys are listed for ${label}, and there is no key to sign with`, {
    hint: 'name its file with --key, or put its text in TSPKG_SIGNING_KEY',
  });
}
