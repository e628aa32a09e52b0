import { TspkgError } from '../../base/errors.ts';
import { checkFloor, debianArch } from '../../debian/floor.ts';
import { DEBIAN, debianName, defaultSuite } from '../../debian/names.ts';
import { isInRange, parseRange } from '../../debian/relation.ts';
import type { LockedDebian } from '../../debian/schema.ts';
import { loadSuite } from '../../debian/suite.ts';
import { compareDebianVersions, splitVersion } from '../../debian/version.ts';
import { LOCKFILE, MANIFEST } from '../../model/project-folder.ts';
import { lookUpRecipe } from '../../model/recipe/find.ts';
import type { Catalog } from '../../model/recipe/recipe.ts';
import type { Target } from '../../model/target/target.ts';
import { located, type Manifest, requirementsFor, targetSetting } from '../../project/manifest.ts';
import type { Session } from '../../store/session.ts';
import { choosePackages, type DebianRequest } from './choose.ts';

/** What locking one target of a manifest works from. */
export interface LockJob {
  readonly session: Session;
  readonly manifest: Manifest;
  readonly target: Target;
  readonly frozen: boolean;
  /** Whether the pin of this name may move. */
  updates(name: string): boolean;
}

/** The Debian packages of a target. The index is read only where `old` does not hold all that the manifest asks for. */
export async function lockDebian(job: LockJob, old: LockedDebian | undefined): Promise<LockedDebian | undefined> {
  const { manifest, target } = job;
  const requests = requestsOf(manifest, target);
  if (!requests[0]) return undefined;
  const what = `\`${DEBIAN}${requests[0].name}\``;
  const arch = debianArch(target, what);
  const earlier = old?.suite === suiteOf(manifest, target) ? old : undefined;
  const pins = Object.entries(earlier?.packages ?? {});
  const kept = pins.filter(([name]) => !job.updates(DEBIAN + name) && !aliasesOf(earlier, name).some(job.updates));
  const updating = kept.length < pins.length;
  const locked =
    (earlier && !updating && narrowed(earlier, requests)) ||
    choosePackages(await currentSuite(job, arch, what, updating), requests, Object.fromEntries(kept));
  checkFloor(target, locked, what);
  return locked;
}

export function suiteOf(manifest: Pick<Manifest, 'data'>, target: Target): string {
  return (targetSetting(manifest, target, 'debian') ?? manifest.data.debian)?.suite ?? defaultSuite(target);
}

/** The target's suite as it is today. With --frozen, to need it is to have a stale lock. */
export async function currentSuite(job: LockJob, arch: string, what: string, updating: boolean) {
  const suite = suiteOf(job.manifest, job.target);
  if (!job.frozen) return loadSuite(job.session, suite, arch, updating ? 'update' : 'install');
  throw new TspkgError('stale-lock', `${LOCKFILE} does not match ${MANIFEST}, and --frozen writes none`, {
    details: [`${what} and what else comes from Debian ${suite} is not locked as asked for ${job.target.name}`],
    hint: `run \`tspkg install\` and commit ${LOCKFILE}`,
  });
}

/**
 * Lets a library with a recipe stand in for a Debian package that is only a dependency, and would bring the same
 * files. It must have the same major version and be no older, as a shared library would.
 */
export function withReplacements(
  locked: LockedDebian,
  catalog: Catalog,
  libraries: Readonly<Record<string, { readonly version: string }>>,
): LockedDebian {
  const packages = Object.entries(locked.packages).map(([name, pin]) => {
    const recipe = pin.shared || aliasesOf(locked, name).length > 0 ? undefined : lookUpRecipe(catalog, name)?.name;
    const ours = recipe === undefined ? undefined : libraries[recipe]?.version;
    const theirs = /^\d+(\.\d+)*/.exec(splitVersion(pin.version).upstream)?.[0] ?? '';
    const fits =
      ours && Number.parseInt(ours, 10) === Number.parseInt(theirs, 10) && compareDebianVersions(ours, theirs) >= 0;
    return [name, { ...pin, 'replaced-by': fits ? recipe : undefined }];
  });
  return { ...locked, packages: Object.fromEntries(packages) };
}

/** The names by which the manifest asks for a package. */
function aliasesOf(locked: LockedDebian | undefined, name: string): string[] {
  return Object.entries(locked?.requested ?? {}).flatMap(([alias, root]) =>
    root.package === name ? DEBIAN + alias : [],
  );
}

function requestsOf(manifest: Manifest, target: Target): DebianRequest[] {
  const requests = new Map<string, DebianRequest>();
  for (const { name: full, range, features, path } of requirementsFor(manifest, target)) {
    const name = debianName(full);
    if (name === undefined) continue;
    located(manifest.toml, path, () => checkRequest(full, range, features));
    const other = requests.get(name);
    const shared = features.length > 0 || other?.shared === true;
    requests.set(name, { name, range: other ? `${other.range} ${range}` : range, shared });
  }
  return [...requests.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
}

export function checkRequest(name: string, range: string, features: readonly string[]): void {
  if (!/^debian:[a-z0-9][a-z0-9+.-]*$/.test(name))
    throw new TspkgError('unknown-package', `\`${name}\` is not a name that Debian gives`, {
      hint: 'write debian:libgmp-dev',
    });
  parseRange(range);
  const unknown = features.find((feature) => feature.toLowerCase() !== 'shared');
  if (unknown !== undefined)
    throw new TspkgError('unknown-feature', `\`${name}\` has no feature \`${unknown}\``, {
      hint: 'its only one is `shared`',
    });
}

/** The part of a lock that the requests need. Undefined where it lacks something, or would stay shared for no reason. */
function narrowed(old: LockedDebian, requests: readonly DebianRequest[]): LockedDebian | undefined {
  const requested: LockedDebian['requested'] = {};
  for (const { name, range, shared } of requests) {
    const root = Object.hasOwn(old.requested, name) ? old.requested[name] : undefined;
    const pin = root && old.packages[root.package];
    if (!pin || Boolean(root.shared) !== shared || !isInRange(pin.version, range)) return undefined;
    requested[name] = root;
  }
  if (Object.entries(old.requested).some(([name, { shared }]) => shared && !requested[name])) return undefined;
  const names = new Set(Object.values(requested).map((root) => root.package));
  for (const name of names) for (const other of old.packages[name]?.dependencies ?? []) names.add(other);
  const packages = Object.entries(old.packages).filter(([name]) => names.has(name));
  return packages.length === names.size ? { ...old, requested, packages: Object.fromEntries(packages) } : undefined;
}
