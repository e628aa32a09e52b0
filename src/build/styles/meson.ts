import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cpuName } from '../../emit/formats/meson.ts';
import { type Build, PREFIX } from '../job.ts';
import { mesonLibraries } from '../libraries/meson.ts';

const OPTIONS = {
  prefix: PREFIX,
  libdir: 'lib',
  sysconfdir: '/etc',
  localstatedir: '/var',
  // The optimisation level comes from CFLAGS, as in the other styles.
  buildtype: 'plain',
  default_library: 'static',
  wrap_mode: 'nodownload',
};

const PYTHON = { PYTHONHASHSEED: '0', PYTHONDONTWRITEBYTECODE: '1', PYTHONUTF8: '1' };

export async function buildMeson(job: Build): Promise<void> {
  const { spec, folders, run, note } = job;
  const { build, project, destdir } = folders;
  const args = spec.args ?? [];
  const isGiven = (name: string) =>
    args.some((arg) =>
      arg
        .replace(/^-(D|-)/, '')
        .replaceAll('-', '_')
        .startsWith(`${name}=`),
    );
  const options = Object.entries(OPTIONS).flatMap(([name, value]) => (isGiven(name) ? [] : `-D${name}=${value}`));
  const machine = machineOf(job);
  // In a cross build Meson takes CC for the machine that builds.
  const env = {
    ...PYTHON,
    ...(spec['host-cc'] ? {} : { CC_FOR_BUILD: 'false', CXX_FOR_BUILD: 'false' }),
    ...machine.env,
  };
  note('configure');
  await run(['meson', 'setup', build, project, ...machine.args, ...options, ...args], { env });
  note('compile');
  if (spec.libraries) return mesonLibraries(job, spec.libraries, env);
  await run(['ninja', '-C', build, ...(spec.goals ?? [])], { env, parallel: true });
  const tags = spec['install-goals'];
  if (tags?.length === 0) return;
  note('install');
  const only = tags ? ['--tags', tags.join(',')] : [];
  await run(['meson', 'install', '-C', build, '--no-rebuild', '--destdir', destdir, ...only], { env });
}

/** With `emulate` the build is native as far as Meson knows, so that it may also run what it would build for the host. */
function machineOf({ spec, folders, toolchain: { target } }: Build): { args: string[]; env?: Record<string, string> } {
  const file = join(folders.deps, 'meson.ini');
  if (!spec.emulate) return { args: ['--cross-file', file] };
  const own = join(folders.work, 'machine');
  mkdirSync(own);
  // A native build takes the byte order from Python itself.
  if (target.endian === 'big') {
    writeFileSync(join(own, 'running.ini'), "[binaries]\nexe_wrapper = 'env'\n");
    return { args: ['--cross-file', file, '--cross-file', join(own, 'running.ini')] };
  }
  writeFileSync(join(own, 'sitecustomize.py'), `import platform\nplatform.machine = lambda: '${cpuName(target)}'\n`);
  return { args: [], env: { PYTHONPATH: own, CC_FOR_BUILD: 'cc', CXX_FOR_BUILD: 'c++' } };
}
