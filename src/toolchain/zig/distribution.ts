import { existsSync, mkdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import type { RecipeVersion } from '../../model/recipe/recipe.ts';
import { HOST } from '../../model/target/host.ts';
import { defineStep, type Step } from '../../step/step.ts';

/** Of the clang, lld, libc++ and libunwind in the distribution. */
export const LLVM_VERSION = '21.1.0';
export const LLVM_LICENSE = 'Apache-2.0 WITH LLVM-exception';

const PROGRAM = process.platform === 'win32' ? 'zig.exe' : 'zig';

/** A quarter of the distribution's files serve systems and tools that tspkg has no use for. */
const UNUSED =
  /^(doc|licenses|RECORD|\w+\.py|lib\/(docs|build-web|libtsan|libc\/(include\/[^/]*-)?(free|net|open)bsd[^/]*))(\/|$)/;

/** The Zig distribution for this host, as `bin/zig` and `lib/`. */
export function distributionStep({ version, hash, source }: RecipeVersion): Step {
  return defineStep({
    name: 'zig',
    title: `zig ${version}`,
    kind: 'unpack',
    inputs: [`recipe ${hash}`, `host ${HOST}`],
    sources: [source],
    async run({ out, unpack }) {
      await unpack(source, out, { filter: (path) => !UNUSED.test(path), final: true });
      if (existsSync(join(out, PROGRAM))) {
        mkdirSync(join(out, 'bin'));
        renameSync(join(out, PROGRAM), zigProgram(out));
      }
    },
  });
}

export function zigProgram(distribution: string): string {
  return join(distribution, 'bin', PROGRAM);
}
