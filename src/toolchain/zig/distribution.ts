import { existsSync, mkdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import type { Source } from '../../model/origin.ts';
import type { RecipeVersion } from '../../model/recipe/recipe.ts';
import { HOST } from '../../model/target/host.ts';
import { defineStep, type Step, type StepContext, superseded } from '../../step/step.ts';

/** Of the clang, lld, libc++ and libunwind in the distribution. */
export const LLVM_VERSION = '21.1.0';
export const LLVM_LICENSE = 'Apache-2.0 WITH LLVM-exception';

const PROGRAM = process.platform === 'win32' ? 'zig.exe' : 'zig';

/** A quarter of the distribution's files serve systems and tools that tspkg has no use for. */
const UNUSED =
  /^(doc|licenses|RECORD|\w+\.py|lib\/(docs|build-web|libtsan|libc\/(include\/[^/]*-)?(free|net|open)bsd[^/]*))(\/|$)/;

/** More than half of the rest is read only while a sysroot for one of these is built, and is unpacked for that. */
const SYSTEMS: Readonly<Record<string, RegExp>> = {
  windows: /^lib\/libc\/(mingw|include\/any-windows-any)(\/|$)/,
  macos: /^lib\/libc\/include\/any-darwin-any(\/|$)/,
  wasi: /^lib\/libc\/(wasi|musl|include\/(generic-musl|wasm-wasi-musl))(\/|$)/,
};

/** The sysroots of musl take this file's fix. */
export const ICONV = 'libc/musl/src/locale/iconv.c';

/** The Zig distribution for this host, as `bin/zig` and `lib/`. A store may have it with the files of all `SYSTEMS`. */
export function distributionStep({ version, hash, source }: RecipeVersion): Step {
  const others = [UNUSED, ...Object.values(SYSTEMS)];
  const filter = (path: string) => path === `lib/${ICONV}` || !others.some((pattern) => pattern.test(path));
  const step = (...inputs: string[]) =>
    defineStep({
      name: 'zig',
      title: `zig ${version}`,
      kind: 'unpack',
      inputs: [`recipe ${hash}`, `host ${HOST}`, ...inputs],
      sources: [source],
      async run({ out, unpack }) {
        await unpack(source, out, { filter, final: true });
        if (existsSync(join(out, PROGRAM))) {
          mkdirSync(join(out, 'bin'));
          renameSync(join(out, PROGRAM), zigProgram(out));
        }
      },
    });
  // An earlier tspkg that shares the store counts on all the files, so the smaller tree has a key of its own.
  return superseded(step(), step('systems linux'));
}

/** For one of the `SYSTEMS`, gives a folder like the distribution's `lib/libc` that has its files. */
export async function systemFolder(context: StepContext, distribution: string, source: Source, os: string) {
  const pattern = SYSTEMS[os];
  if (!pattern) return undefined;
  const own = join(distribution, 'lib', 'libc');
  if (existsSync(join(own, 'mingw'))) return own;
  const folder = join(context.work, 'system');
  await context.unpack(source, folder, { filter: (path) => pattern.test(path), dates: false });
  return join(folder, 'lib', 'libc');
}

export function zigProgram(distribution: string): string {
  return join(distribution, 'bin', PROGRAM);
}
