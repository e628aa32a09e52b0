import { type Environment, isPlainPath, programPath } from '../environment.ts';
import { forBuild } from './for-build.ts';

/** For Cargo and for the `cc` and `pkg-config` crates. `word` names a program with no space in it. */
export function cargoVariables(environment: Environment, word: (name: string) => string): Record<string, string> {
  const { root, target, emulated } = environment;
  const suffix = target.rust.replace(/\W/g, '_');
  return {
    // Build scripts are linked by `cc` on PATH, which is now the target's.
    ...Object.fromEntries(
      hostTriples(environment).map((triple) => [setting(triple, 'LINKER'), forBuild(environment, 'cc')]),
    ),
    CARGO_BUILD_TARGET: target.rust,
    // Cargo links again when this path changes, and does not split it.
    [setting(target.rust, 'LINKER')]: programPath(environment, 'cc'),
    ...(emulated && {
      [setting(target.rust, 'RUNNER')]: isPlainPath(root) ? word(`${target.name}-exec`) : word('exec'),
    }),
    [`CC_${suffix}`]: word('cc'),
    [`CXX_${suffix}`]: word('c++'),
    [`AR_${suffix}`]: word('ar'),
    // Where the target is the host's own triple, the crate would take HOST_PKG_CONFIG.
    [`PKG_CONFIG_${suffix}`]: word('pkg-config'),
    PKG_CONFIG_ALLOW_CROSS: '1',
    PKG_CONFIG_ALL_STATIC: '1',
  };
}

function setting(triple: string, name: string): string {
  return `CARGO_TARGET_${triple.toUpperCase().replace(/\W/g, '_')}_${name}`;
}

function hostTriples({ host }: Environment): string[] {
  const arch = host.arch === 'arm64' ? 'aarch64' : 'x86_64';
  if (host.platform === 'darwin') return [`${arch}-apple-darwin`];
  return host.platform === 'linux' ? [`${arch}-unknown-linux-gnu`, `${arch}-unknown-linux-musl`] : [];
}
