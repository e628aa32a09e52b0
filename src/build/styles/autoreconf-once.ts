import { cpSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { listFolder, removeAll } from '../../base/files.ts';
import { canonicalJson, sha256 } from '../../base/text/canonical.ts';
import { hashTree } from '../../store/tree.ts';
import { filesUnder } from '../find-files.ts';
import type { Build } from '../job.ts';

/**
 * A generated recipe is built again after each change, and autoreconf takes longer than most of those tries. Few changes
 * reach it, so for the rest of the run its result serves every build with the same files, tools and macros.
 */
export async function onceForSource(build: Build, generate: () => Promise<unknown>): Promise<unknown> {
  const { session, spec, folders, tools, toolchain } = build;
  if (!spec.libraries) return generate();
  const macros = [...filesUnder(join(folders.deps, 'share/aclocal'))].map(([path, file]) => [
    path,
    sha256(readFileSync(file)),
  ]);
  const inputs = [
    ...[await hashTree(folders.source), spec.subdir, spec.env, spec['host-programs'], spec['stand-ins']?.programs],
    ...[toolchain.target.name, tools.map(({ step }) => step.key), macros],
  ];
  let isOurs = false;
  const kept = await session.once(`autoreconf ${sha256(canonicalJson(inputs))}`, async () => {
    isOurs = true;
    await generate();
    return copyInto(folders.source, session.workspace.temporary());
  });
  if (isOurs) return undefined;
  for (const name of listFolder(folders.source)) removeAll(join(folders.source, name));
  return copyInto(kept, folders.source);
}

/** make goes by the dates. The cache of autom4te names the build's own folder. */
function copyInto(from: string, to: string): string {
  const filter = (path: string) => basename(path) !== 'autom4te.cache';
  cpSync(from, to, { recursive: true, preserveTimestamps: true, verbatimSymlinks: true, filter });
  return to;
}
