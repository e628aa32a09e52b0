import { TspkgError } from '../../base/errors.ts';
import { checkFloor } from '../../debian/floor.ts';
import { multiarch } from '../../debian/names.ts';
import { declaredNeeds } from '../../debian/needs.ts';
import type { DebianPackage } from '../../debian/package-index.ts';
import { pinDeb } from '../../debian/pins.ts';
import { resolveDebian } from '../../debian/resolve.ts';
import type { Suite } from '../../debian/suite.ts';
import { splitVersion } from '../../debian/version.ts';
import type { Target } from '../../model/target/target.ts';
import type { LockedTarget } from '../../project/lockfile.ts';
import { targetSetting } from '../../project/manifest.ts';
import { currentSuite, type LockJob, suiteOf } from '../../providers/debian/lock-debian.ts';
import { DEBIAN_HOSTS } from './debian-step.ts';
import type { LockedGcc } from './schema.ts';

const WHAT = "Debian's GCC";
const TARGETS = ['armv7l-linux-gnueabi', 'armv7l-linux-gnueabihf', 'aarch64-linux-gnu', 'arm-none-eabi'];

type LockedToolchain = LockedTarget['toolchain'];

/** Pins the toolchain that the manifest chooses for a target. */
export async function lockToolchain(job: LockJob, old: LockedToolchain | undefined): Promise<LockedToolchain> {
  const { manifest, target } = job;
  const setting = targetSetting(manifest, target, 'toolchain') ?? defaultToolchain(target);
  if (setting === 'zig') {
    if (target.os !== 'none') return { kind: 'zig' };
    throw unsupported('the Zig toolchain', target, 'use --toolchain gcc');
  }
  if (setting !== 'gcc') {
    if (target.os !== 'linux' && target.os !== 'none')
      throw unsupported("a vendor's toolchain", target, 'use --toolchain zig: archives are for Linux and bare metal');
    return { kind: 'archive', hash: setting.hash, prefix: setting.prefix, sysroot: setting.sysroot };
  }
  if (!TARGETS.includes(target.triple))
    throw unsupported(WHAT, target, `it is for ${TARGETS.join(', ')}; for others use zig, or a vendor's archive`);
  const earlier = old?.kind === 'gcc' && old.suite === suiteOf(manifest, target) ? old : undefined;
  const locked = earlier && !job.updates('gcc') ? earlier : await chooseGcc(job, earlier);
  if (target.libc === 'glibc') checkFloor(target, { suite: locked.suite, glibc: locked.libc }, WHAT);
  return locked;
}

export function defaultToolchain({ os }: Target): 'gcc' | 'zig' {
  return os === 'none' ? 'gcc' : 'zig';
}

async function chooseGcc(job: LockJob, earlier: LockedGcc | undefined): Promise<LockedGcc> {
  const { target } = job;
  // Debian has no cross compiler from an architecture to itself.
  const hosts = Object.values(DEBIAN_HOSTS).filter(({ arch }) => arch !== target.debian);
  const suites = await Promise.all(hosts.map(({ arch }) => currentSuite(job, arch, WHAT, earlier !== undefined)));
  const [compiler, libc] =
    target.os === 'none'
      ? ['gcc-arm-none-eabi', 'libnewlib-arm-none-eabi']
      : [`g++-${multiarch(target)}`, `libc6-dev-${target.debian}-cross`];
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
  return { kind: 'gcc', suite: suiteOf(job.manifest, target), version, libc: libcVersion, packages };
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
