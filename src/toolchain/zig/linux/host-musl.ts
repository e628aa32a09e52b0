import { errorCode } from '../../../base/errors.ts';
import { debSource } from '../../../debian/pins.ts';
import { fetchSource } from '../../../fetch/source.ts';
import type { Source } from '../../../model/origin.ts';
import type { LockedRecipes } from '../../../model/recipe/recipe.ts';
import type { Family } from '../../../model/target/table.ts';
import type { Target } from '../../../model/target/target.ts';
import type { PrebuiltLibc } from '../platform.ts';
import type { Workshop } from '../workshop.ts';
import { installKernelHeaders } from './common.ts';
import { emptyLibraries } from './empty-libraries.ts';
import { libgcc } from './libgcc.ts';

const VERSION = '1.2.5-3.1~deb13u1';
const SNAPSHOT = '20261122T091544Z';

const PACKAGES: Partial<Record<Family, { arch: string; hash: string }>> = {
  x86_64: { arch: 'amd64', hash: 'sha256:a3f7d47e452129bb65aae201d6c115abf4d5d3efb136b38b7c6b4fa03ec065e9' },
  aarch64: { arch: 'arm64', hash: 'sha256:384ea029e3694baac696d3993d93246f9a4b3741c493697e1ceb7256d8820748' },
};

/** Debian's own build of the very source and patches that the lock has, where there is one. It spares a second musl. */
export function debiansMusl(target: Target, recipes: LockedRecipes): PrebuiltLibc | undefined {
  const { arch, hash } = PACKAGES[target.family] ?? {};
  if (!arch || !hash || recipes('musl').patchPin?.version !== VERSION) return undefined;
  const pin = { version: VERSION, file: `pool/main/m/musl/musl-dev_${VERSION}_${arch}.deb`, hash, snapshot: SNAPSHOT };
  const source = debSource('musl-dev', pin, { name: 'trixie', arch }, 'tspkg update musl');
  return { hash, fillSysroot: (shop) => fillSysroot(shop, source) };
}

async function fillSysroot(shop: Workshop, source: Source): Promise<boolean> {
  try {
    await fetchSource(shop.context.session, source);
  } catch (error) {
    if (errorCode(error) === 'no-origin') return false;
    throw error;
  }
  await shop.context.unpack(source, shop.path('deb'), { filter: (path) => !path.endsWith('/fts.h') });
  const lib = `deb/usr/lib/${shop.target.triple}`;
  installKernelHeaders(shop);
  shop.copyFolder(`deb/usr/include/${shop.target.triple}`, 'out/include');
  for (const file of shop.list(lib).filter((name) => /^libc\.a$|\.o$/.test(name)))
    shop.copy(`${lib}/${file}`, `out/lib/${file}`);
  shop.copy('deb/usr/share/doc/musl-dev/copyright', 'out/share/licenses/musl/COPYRIGHT');
  // Debian adds fts. A tool's configure script must find the same functions as in a musl from source.
  await Promise.all([shop.zig(['ar', 'dD', 'out/lib/libc.a', 'fts.lo']), libgcc(shop), emptyLibraries(shop)]);
  return true;
}
