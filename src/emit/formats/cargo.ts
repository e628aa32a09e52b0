import { shellWords } from '../../base/text/shell.ts';
import { rustTriple } from '../../model/target/cpu.ts';
import { type Environment, isPlainPath } from '../environment.ts';
import { flagsOf } from '../flags.ts';
import { cargoLinker } from './cargo-linker.ts';
import { forBuild } from './for-build.ts';

type Word = (name: string) => string;

/** For Cargo and for the `cc`, `pkg-config` and `bindgen` crates. `word` names a program with no space in it. */
export function cargoVariables(environment: Environment, word: Word): Record<string, string> {
  const { target } = environment;
  const own = rustTriple(target);
  // For `--target`. Debian has only the `gnu` kind of Windows, which links as well.
  const triples = new Set([own, target.rust, own.replace(/^(x86_64.*-gnu)llvm$/, '$1')]);
  return {
    // Build scripts are linked by `cc` on PATH, which is now the target's.
    ...Object.fromEntries(
      hostTriples(environment).map((triple) => [setting(triple, 'LINKER'), forBuild(environment, 'cc')]),
    ),
    CARGO_BUILD_TARGET: own,
    ...Object.assign({}, ...[...triples].map((triple) => tripleVariables(environment, triple, word))),
    PKG_CONFIG_ALLOW_CROSS: '1',
    PKG_CONFIG_ALL_STATIC: '1',
  };
}

function tripleVariables(environment: Environment, triple: string, word: Word): Record<string, string> {
  const { root, target, emulated, clangFlags } = environment;
  const suffix = triple.replace(/\W/g, '_');
  const linker = cargoLinker(environment);
  const features = [
    // Rust's only targets for MIPS with musl pass floats in integer registers.
    ...(target.family === 'mips' && target.floatAbi !== 'soft' ? ['-soft-float'] : []),
    ...(target.link === 'dynamic' ? ['-crt-static'] : []),
  ];
  return {
    // Cargo links again when this path changes, and does not split it.
    ...(linker && { [setting(triple, 'LINKER')]: linker }),
    ...(emulated && { [setting(triple, 'RUNNER')]: isPlainPath(root) ? word(`${target.name}-exec`) : word('exec') }),
    ...(features.length > 0 && { [setting(triple, 'RUSTFLAGS')]: `-Ctarget-feature=${features.join()}` }),
    [`CC_${suffix}`]: word('cc'),
    [`CXX_${suffix}`]: word('c++'),
    [`AR_${suffix}`]: word('ar'),
    // Where the target is the host's own triple, the crate would take HOST_PKG_CONFIG.
    [`PKG_CONFIG_${suffix}`]: word('pkg-config'),
    // Without these, bindgen reads the host's headers.
    [`BINDGEN_EXTRA_CLANG_ARGS_${suffix}`]: shellWords([...clangFlags, ...flagsOf(environment).cflags]),
  };
}

function setting(triple: string, name: string): string {
  return `CARGO_TARGET_${triple.toUpperCase().replace(/\W/g, '_')}_${name}`;
}

export function hostTriples({ host }: Environment): string[] {
  const arch = host.arch === 'arm64' ? 'aarch64' : 'x86_64';
  if (host.platform === 'darwin') return [`${arch}-apple-darwin`];
  return host.platform === 'linux' ? [`${arch}-unknown-linux-gnu`, `${arch}-unknown-linux-musl`] : [];
}
