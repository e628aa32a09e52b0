import { shellQuote } from '../../base/text/shell.ts';
import { SCONS_SITE } from '../formats/scons.ts';
import { findOnHost, needOnHost } from './host-programs.ts';
import { mesonLauncher } from './meson-launcher.ts';

/** Launchers under the names of those of the host's programs that would build for the host, or change it. */
export function standIns(root: string): Record<string, string> {
  const ours = (name: string) => shellQuote(`${root}/bin/${name}`);
  const script = (...lines: string[]) => ['#!/bin/sh', ...lines, ''].join('\n');
  // A build that names a target, such as BPF, wants a clang that is not set up for ours.
  const clang = (name: string, compiler: string) =>
    script(
      'for _tspkg_word; do case $_tspkg_word in -target | --target=*)',
      `${findOnHost(name)} && PATH=$_tspkg_path exec "$_tspkg_program" "$@"`,
      'esac; done',
      `exec ${ours(compiler)} "$@"`,
    );
  return {
    'bin/c89': script(`exec ${ours('cc')} -std=c89 "$@"`),
    'bin/c99': script(`exec ${ours('cc')} -std=c99 "$@"`),
    'bin/clang': clang('clang', 'cc'),
    'bin/clang++': clang('clang++', 'c++'),
    'bin/meson': mesonLauncher(root),
    'bin/scons': script(
      needOnHost('scons'),
      `exec "$_tspkg_program" "$@" ${shellQuote(`--site-dir=${root}/${SCONS_SITE}`)}`,
    ),
    'bin/ldconfig': script(
      "# The cache of libraries is the host's. These options keep to the folders that are named.",
      'case " $* " in *" -"[nNr]*)',
      `PATH=$PATH:/sbin\n${needOnHost('ldconfig')}`,
      'exec "$_tspkg_program" "$@"',
      'esac',
      'echo "tspkg: ldconfig is skipped, since the libraries are not this host\'s" >&2',
    ),
  };
}
