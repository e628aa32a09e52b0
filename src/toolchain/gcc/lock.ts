import { TspkgError } from '../../base/errors.ts';
import { checkFloor } from '../../debian/floor.ts';
import { crossTriple } from '../../debian/names.ts';
import { declaredNeeds } from '../../debian/needs.ts';
import type { DebianPackage } from '../../debian/package-index.ts';
import { pinDeb } from '../../debian/pins.ts';
import { resolveDebian } from '../../debian/resolve.ts';
import { currentSuite, type Suite } from '../../debian/suite.ts';
import { splitVersion } from '../../debian/version.ts';
import { isUpdated } from '../../model/node.ts';
import type { Target } from '../../model/target/target.ts';
import type { LockContext } from '../../step/provider.ts';
import { DEBIAN_HOSTS } from './debian-step.ts';
import type { ArchiveSetting, LockedArchive, LockedGcc } from './schema.ts';

const WHAT = "Debian's GCC";
const TARGETS = ['armv7l-linux-gnueabi', 'armv7l-linux-gnueabihf', 'aarch64-linux-gnu', 'arm-none-eabi'];

export async function lockArchive(
  { hash, prefix, sysroot }: ArchiveSetting,
  _previous: unknown,
  { target }: LockContext,
): Promise<LockedArchive> {
  if (target.os === 'linux' || target.os === 'none') return { kind: 'archive', hash, prefix, sysroot };
  throw unsupported("a vendor's toolchain", target, 'use --toolchain zig: archives are for Linux and bare metal');
}

export async function lockDebianGcc(
  _setting: unknown,
  previous: LockedGcc | undefined,
  context: LockContext,
): Promise<LockedGcc> {
  const { target, suite, update } = context;
  if (!TARGETS.includes(target.triple))
    throw unsupported(WHAT, target, `it is for ${TARGETS.join(', ')}; for others use zig, or a vendor's archive`);
  const earlier = previous?.suite === suite ? previous : undefined;
  const locked = earlier && !isUpdated('gcc', update) ? earlier : await chooseGcc(context, earlier);
  if (target.libc === 'glibc') checkFloor(target, { suite, glibc: locked.libc }, WHAT);
  return locked;
}

async function chooseGcc(context: LockContext, earlier: LockedGcc | undefined): Promise<LockedGcc> {
  const { target } = context;
  // Debian has no cross compiler from an architecture to itself.
  const hosts = Object.values(DEBIAN_HOSTS).filter(({ arch }) => arch !== target.debian);
  const suites = await Promise.all(hosts.map(({ arch }) => currentSuite(context, arch, WHAT, earlier !== undefined)));
  const [compiler, libc] =
    target.os === 'none'
      ? ['gcc-arm-none-eabi', 'libnewlib-arm-none-eabi']
      : [`g++-${crossTriple(target)}`, `libc6-dev-${target.debian}-cross`];
  const packages: LockedGcc['packages'] = {};
  const versions = new Map<string, string>();
  for (const suite of suites) {
    for (const each of closure(suite, [compiler, libc])) {
      const arch = each.name.endsWith(`-${suite.arch}-cross`) ? suite.arch : each.field('Architecture');
      const [pin, old] = [pinDeb(suite, each), earlier?.packages[arch]?.[each.name]];
      packages[arch] = { ...packages[arch], [each.name]: old?.hash === pin.hash ? old : pin };
      versions.set(each.name, /^\d[\w.]*/.exec(splitVersion(each.version).upstream)?.[0] ?? '');
    }
  }
  const [version = '', libcVersion = ''] = [versions.get(compiler), versions.get(libc)];
  return { kind: 'gcc', suite: context.suite, version, libc: libcVersion, packages };
}

/**
 * The packages with all that they run on. For the host's C and C++ libraries it takes the copies that Debian makes for
 * cross compilers, which stay as they are, where the ordinary ones are replaced every few months.
 */
function closure({ index, arch }: Suite, names: readonly string[]): DebianPackage[] {
  const lasting = (each: DebianPackage) =>
    /^lib(c6|gcc-s1|stdc\+\+6)$/.test(each.name)
      ? (index.candidates({ name: `${each.name}-${arch}-cross` })[0] ?? each)
      : each;
  const roots = names.map((name) => ({ text: name, candidates: index.candidates({ name }) }));
  // libcc1 serves only the debugger.
  const needsOf = (each: DebianPackage) =>
    declaredNeeds(index, each, ({ name }) => !name.startsWith('libcc1-')).map((need) => ({
      ...need,
      candidates: need.candidates.map(lasting),
    }));
  return [...resolveDebian(roots, needsOf).keys()];
}

function unsupported(what: string, target: Target, hint: string): TspkgError {
  return new TspkgError('no-toolchain', `${what} cannot be used for ${target.name}`, { hint });
}
