import { chmodSync, existsSync, mkdirSync, utimesSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { linkOrMirror, linkTarget, removeAll } from '../base/files.ts';
import { canonicalJson, sha256 } from '../base/text/canonical.ts';
import type { Session } from '../store/session.ts';
import { writeShim } from '../store/shim.ts';
import { type Store, shortName } from '../store/store.ts';
import { moveInto } from '../store/tree.ts';
import { ENVIRONMENT_FILE, type Environment } from './environment.ts';
import { ownDate } from './fingerprint.ts';
import { mergeTrees } from './merge.ts';
import { type EnvironmentInput, type Rendered, renderEnvironment } from './render.ts';

export type { EnvironmentInput };

/** Makes an environment in the store, unless it is there, and returns its root. */
export async function composeEnvironment(session: Session, input: EnvironmentInput): Promise<string> {
  const { store, workspace } = session;
  const root = store.path('envs', environmentName(store, input));
  await workspace.hold(root);
  writeShim(store, store.shimFor(root));
  if (existsSync(join(root, ENVIRONMENT_FILE))) return root;
  const folder = workspace.temporary(`the environment for ${input.toolchain.target.name}`);
  write(store, folder, input, renderEnvironment(store, root, input));
  // A whole one, which another run may have just made, has this file. Any other is damaged.
  if (existsSync(root) && !existsSync(join(root, ENVIRONMENT_FILE))) removeAll(root);
  moveInto(folder, root);
  return root;
}

/** Makes an environment in a folder of the caller's, for one library's build, whose result must not depend on an emulator. */
export async function composeInto(store: Store, folder: string, input: EnvironmentInput): Promise<Environment> {
  const rendered = renderEnvironment(store, folder, { emulated: false, ...input });
  // The build may write anywhere in its folder, and through a hard link that would reach the store.
  write(store, folder, input, rendered, { copied: true });
  return rendered.environment;
}

/** The files themselves are hashed, so a tspkg that writes other files makes another environment. */
function environmentName(store: Store, input: EnvironmentInput): string {
  const { files, links } = renderEnvironment(store, store.path('envs', 'unnamed'), input);
  const steps = [...input.toolchain.parts, ...input.libraries.map(({ step }) => step)];
  // One key may come to name another tree, when a prebuilt that a project does not trust is replaced.
  const trees = input.libraries.map(({ step }) => basename(linkTarget(store.linkPath(step.key)) ?? ''));
  return shortName(sha256(canonicalJson({ keys: steps.map(({ key }) => key), trees, files, links })));
}

function write(
  store: Store,
  folder: string,
  { libraries }: EnvironmentInput,
  { environment, files, derivedFiles, links }: Rendered,
  { copied = false } = {},
): void {
  for (const part of ['include', 'lib/pkgconfig']) mkdirSync(join(folder, part), { recursive: true });
  const trees = libraries.map(({ name, version, step }, at) => ({
    title: `${name} ${version}`,
    path: store.linkPath(step.key),
    defines: environment.libraries[at]?.defines,
  }));
  mergeTrees(trees, folder, copied);
  for (const [path, text] of Object.entries(files)) {
    const file = join(folder, path);
    mkdirSync(dirname(file), { recursive: true });
    // Never through a hard link, which would change a library's tree.
    writeFileSync(file, text, { flag: 'wx' });
    chmodSync(file, path.startsWith('bin/') || text.startsWith('#!') ? 0o755 : 0o644);
    if (path.startsWith('bin/')) utimesSync(file, ownDate(text), ownDate(text));
  }
  for (const [path, derive] of Object.entries(derivedFiles))
    writeFileSync(join(folder, path), derive(), { flag: 'wx' });
  for (const [path, target] of Object.entries(links)) linkOrMirror(target, join(folder, path));
}
