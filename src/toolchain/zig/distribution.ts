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
  macos: /^lib\/libc\/(darwin|include\/any-darwin-any)(\/|$)/,
  wasi: /^lib\/libc\/(wasi|musl|include\/(generic-musl|wasm-wasi-musl))(\/|$)/,
};

/** Of those, Zig itself reads the first, and the sysroots of musl take a fix from the second. */
const KEPT = /^lib\/libc\/(darwin\/|musl\/src\/locale\/iconv\.c$)/;

/** The Zig distribution for this host, as `bin/zig` and `lib/`. A store may have it with the files of all `SYSTEMS`. */
export function distributionStep({ version, hash, source }: RecipeVersion): Step {
  const others = [UNUSED, ...Object.values(SYSTEMS)];
  const filter = (path: string) => KEPT.test(path) || !others.some((pattern) => pattern.test(path));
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

/** Unpacks what the distribution's `lib/libc` lacks for this system, if anything, and gives the folder to use in its place. */
export async function unpackLibc(context: StepContext, distribution: string, source: Source, os: string) {
  const pattern = SYSTEMS[os];
  if (!pattern || existsSync(join(distribution, 'lib', 'libc', 'mingw'))) return undefined;
  const folder = join(context.work, 'system');
  await context.unpack(source, folder, { filter: (path) => pattern.test(path), dates: false });
  return join(folder, 'lib', 'libc');
}

export function zigProgram(distribution: string): string {
  return join(distribution, 'bin', PROGRAM);
}
