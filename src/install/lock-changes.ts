import { canonicalJson } from '../base/text/canonical.ts';
import { DEBIAN } from '../debian/names.ts';
import type { Lock, LockedLibrary, LockedTarget } from '../project/lockfile.ts';

type Packages = Readonly<Record<string, Partial<LockedLibrary>>>;

/** What differs between two locks, a line each. A line names its targets unless it holds for all. */
export function lockChanges(before: Lock | undefined, after: Lock): string[] {
  const names = Object.keys(after.target);
  const targetsOf = new Map<string, string[]>();
  for (const name of names) {
    for (const line of targetChanges(before?.target[name], after.target[name] as LockedTarget)) {
      targetsOf.set(line, [...(targetsOf.get(line) ?? []), name]);
    }
  }
  const earlier = Object.keys(before?.target ?? {});
  return [
    ...names.filter((name) => !earlier.includes(name)).map((name) => `+ target ${name}`),
    ...earlier.filter((name) => !names.includes(name)).map((name) => `- target ${name}`),
    ...[...targetsOf].map(([line, targets]) =>
      targets.length === names.length ? line : `${line} for ${targets.join(', ')}`,
    ),
  ];
}

function targetChanges(before: LockedTarget | undefined, after: LockedTarget): string[] {
  const libraries = packageChanges(librariesOf(before), librariesOf(after));
  if (!before) return libraries;
  return [
    ...(before.cpu === after.cpu ? [] : [`~ cpu ${before.cpu ?? 'default'} -> ${after.cpu ?? 'default'}`]),
    ...(canonicalJson(before.toolchain) === canonicalJson(after.toolchain)
      ? []
      : [`~ toolchain ${toolchainName(before)} -> ${toolchainName(after)}`]),
    ...packageChanges(before.tools, after.tools),
    ...libraries,
  ];
}

function toolchainName({ toolchain }: LockedTarget): string {
  if (toolchain.kind === 'archive') return `${toolchain.prefix}gcc (${toolchain.hash.slice(0, 15)})`;
  return toolchain.kind === 'gcc' ? `gcc ${toolchain.version} (${toolchain.suite})` : toolchain.kind;
}

/** A target's libraries by name, Debian's too. */
export function librariesOf(locked: LockedTarget | undefined): Packages {
  const debian = Object.entries(locked?.debian?.packages ?? {})
    .filter(([, pin]) => !pin['replaced-by'])
    .map(([name, { version, shared }]) => [DEBIAN + name, { version, features: shared ? ['shared'] : [] }]);
  return { ...locked?.libraries, ...Object.fromEntries(debian) };
}

function packageChanges(before: Packages, after: Packages): string[] {
  const [olds, news] = [new Map(Object.entries(before)), new Map(Object.entries(after))];
  return [...new Set([...olds.keys(), ...news.keys()])].sort().flatMap((name) => {
    const [old, now] = [olds.get(name), news.get(name)];
    if (!old || !now) return [`${now ? '+' : '-'} ${name} ${describe(now ?? old)}`];
    if (canonicalJson(old) === canonicalJson(now)) return [];
    return [
      describe(old) === describe(now)
        ? `~ ${name} ${describe(now)}: its recipe changed`
        : `~ ${name} ${describe(old)} -> ${describe(now)}`,
    ];
  });
}

function describe({ version, revision, features = [] }: Partial<LockedLibrary> = {}): string {
  return `${version}${revision ? ` revision ${revision}` : ''}${features.length > 0 ? ` (${features.join(', ')})` : ''}`;
}
