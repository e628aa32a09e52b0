import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Build, PREFIX } from '../job.ts';
import { mesonLibraries } from '../libraries/meson.ts';

const OPTIONS = {
  prefix: PREFIX,
  libdir: 'lib',
  sysconfdir: '/etc',
  localstatedir: '/var',
  // The optimisation level comes from CFLAGS, as in the other styles.
  buildtype: 'plain',
  wrap_mode: 'nodownload',
};

const PYTHON = { PYTHONHASHSEED: '0', PYTHONDONTWRITEBYTECODE: '1', PYTHONUTF8: '1' };

export async function buildMeson(job: Build): Promise<void> {
  const { spec, linkage, folders, run, note } = job;
  const { build, project, deps, destdir } = folders;
  const args = spec.args ?? [];
  const isGiven = (name: string) =>
    args.some((arg) =>
      arg
        .replace(/^-(D|-)/, '')
        .replaceAll('-', '_')
        .startsWith(`${name}=`),
    );
  const options = Object.entries({ ...OPTIONS, default_library: linkage }).flatMap(([name, value]) =>
    isGiven(name) ? [] : `-D${name}=${value}`,
  );
  // In a cross build Meson takes CC for the machine that builds.
  const env = { ...PYTHON, ...(spec['host-cc'] ? {} : { CC_FOR_BUILD: 'false', CXX_FOR_BUILD: 'false' }) };
  note('configure');
  const files = [join(deps, 'meson.ini'), ...(spec.emulate ? [runningFile(job)] : [])];
  await run(['meson', 'setup', build, project, ...files.map((file) => `--cross-file=${file}`), ...options, ...args], {
    env,
  });
  note('compile');
  if (spec.libraries) return mesonLibraries(job, spec.libraries, env);
  await run(['ninja', '-C', build, ...(spec.goals ?? [])], { env, parallel: true });
  const tags = spec['install-goals'];
  if (tags?.length === 0) return;
  note('install');
  const only = tags ? ['--tags', tags.join(',')] : [];
  await run(['meson', 'install', '-C', build, '--no-rebuild', '--destdir', destdir, ...only], { env });
}

/** Tells Meson that the target's programs start. */
function runningFile({ folders }: Build): string {
  const file = join(folders.work, 'running.ini');
  writeFileSync(file, "[binaries]\nexe_wrapper = 'env'\n");
  return file;
}
