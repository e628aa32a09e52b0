import { TspkgError } from '../base/errors.ts';
import type { Source } from '../model/origin.ts';
import { defineStep, type Step } from '../step/step.ts';
import type { Session } from '../store/session.ts';

/** Its `qemu-user` is static, and its glibc is no older than any floor that programs are built for. */
const SUITE = 'trixie';
const HOST_ARCH = process.arch === 'x64' ? 'amd64' : process.arch;

/**
 * Some files of Debian's binary packages, at the version that the signed index lists today. They only run programs and
 * go into none, so the lock does not pin them, and whatever version the store holds will do.
 */
export function debianStep(name: string, packages: readonly string[], folders: readonly string[]): Step {
  const filter = (path: string) => folders.some((kept) => `${path}/`.startsWith(`${kept}/`));
  return defineStep({
    name,
    title: `${name} from Debian`,
    kind: 'unpack',
    inputs: [`packages ${SUITE} ${HOST_ARCH} ${packages.join(' ')}`, `files ${folders.join(' ')}`],
    async run({ session, out, unpack }) {
      for (const deb of packages) await unpack(await listedSource(session, deb), out, { filter });
    },
  });
}

async function listedSource(session: Session, deb: string): Promise<Source> {
  const [{ aptLists, runApt }, { allowedKinds }] = await Promise.all([
    import('../fetch/apt-lists.ts'),
    import('../fetch/source.ts'),
  ]);
  if (!allowedKinds().includes('apt')) throw new TspkgError('no-apt', 'TSPKG_ORIGINS does not allow apt');
  const { stdout } = await runApt(session, await aptLists(session, SUITE, HOST_ARCH), ['apt-cache', 'show', deb]);
  const hashes = [...stdout.matchAll(/^SHA256: (\w+)/gm)].map((match) => `sha256:${match[1]}`);
  if (hashes.length === 0) throw new TspkgError('no-origin', `Debian ${SUITE} lists no ${deb} for ${HOST_ARCH}`);
  return { title: deb, origins: hashes.map((hash) => ({ deb, suite: SUITE, arch: HOST_ARCH, hash })) };
}
