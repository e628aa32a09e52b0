// How much of the sysroot Windows builds. Wine refuses NtLockFile as Zig's own compiler calls it, so two commands fail.
import { copyFileSync, readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { withBundle } from '../../scripts/import-source.js';
import { ROOT } from '../../test/support/folders.js';
import { succeed } from '../../test/support/run.js';
import { expectSame } from './common.js';

const MODULES = 'model/target/target recipe/catalog step/runner store/session store/tree toolchain/zig/provider';
const SCRIPT = join(ROOT, 'registry/hosts/list-sysroot.js');

const FAILING = 'build-obj rt/compiler_rt.zig, build-obj zig/c.zig';

/** Their two objects, and what the step makes only after them. */
const NOT_MADE =
  'c.o, compiler_rt.o, lib/libgcc.a, lib/libmingw32.a, lib/libmingwex.a, share/licenses/zig-compiler-rt/LICENSE';

/** Builds the sysroot here and in `root`, where `node` runs Node for Windows, and compares each file and object. */
export async function compareSysroot(node, root, target) {
  copyFileSync(SCRIPT, join(root, 'opt/list-sysroot.mjs'));
  const reports = ['ours', 'theirs'].map((name) => join(root, `tmp/${name}.json`));
  for (const file of reports) rmSync(file, { force: true });
  const modules = MODULES.split(' ').map((name) => `src/${name}.ts`);
  await withBundle(modules, async (bundle) => {
    await succeed(process.execPath, [SCRIPT, bundle, target, reports[0]]);
    const inRoot = `Z:/opt/tspkg/dist/${basename(bundle)}`;
    await node('/home', ['Z:/opt/list-sysroot.mjs', inRoot, target, 'Z:/tmp/theirs.json']);
  });
  const [ours, theirs] = reports.map((file) => JSON.parse(readFileSync(file, 'utf8')));
  expectSame(theirs.failed.sort().join(', '), FAILING);
  expectSame(onlyIn(theirs, ours), '');
  expectSame(onlyIn(ours, theirs), NOT_MADE);
  return `the sysroot's build: ${theirs.made.length} files and objects as on linux-x64; failed: ${FAILING}; not made: ${NOT_MADE}`;
}

function onlyIn(one, other) {
  const others = new Set(other.made.map(String));
  const paths = one.made.filter((entry) => !others.has(String(entry))).map(([path]) => path);
  return paths.sort().join(', ');
}
