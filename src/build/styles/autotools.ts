import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { isStatic, type Target } from '../../model/target/target.ts';
import { filesUnder } from '../find-files.ts';
import { type Build, PREFIX } from '../job.ts';
import { recipeError } from '../spec.ts';
import { autoreconf } from './autoreconf.ts';
import { makeAndInstall } from './make.ts';

/** It differs from every target and is the same on every host, so no probe is run and all hosts get the same answers. */
const BUILD_TRIPLE = 'x86_64-build-linux-gnu';

const OPTIONS = [
  `--prefix=${PREFIX}`,
  `--libdir=${PREFIX}/lib`,
  '--sysconfdir=/etc',
  '--localstatedir=/var',
  '--disable-dependency-tracking',
  '--disable-maintainer-mode',
  '--disable-nls',
  '--disable-shared',
  '--enable-static',
];

const VARIABLES = {
  CONFIG_SHELL: '/bin/sh',
  CONFIG_SITE: '/dev/null',
  // libtool would ask the host for the first, and objdump for the second.
  lt_cv_sys_max_cmd_len: '98304',
  lt_cv_deplibs_check_method: 'pass_all',
};

export async function buildAutotools(build: Build): Promise<void> {
  const { spec, folders, recipe, toolchain, run } = build;
  if (spec.autoreconf) await autoreconf(build);
  if (!spec.configure && !existsSync(join(folders.project, 'configure'))) {
    const hint = 'set `autoreconf = true` to make it from configure.ac, set `subdir`, or pick another style';
    throw recipeError(recipe, 'has the autotools style, but its source has no configure script', hint);
  }
  await teachConfigSub(build);
  await ignoreErrors(build);
  build.note('configure');
  const project = spec['separate-build'] ? join(folders.source, 'tspkg-build') : folders.project;
  mkdirSync(project, { recursive: true });
  const script = `${relative(project, folders.project) || '.'}/configure`;
  const command = spec.configure ? ['env', ...spec.configure] : ['sh', script];
  const args = [
    `--host=${toolchain.target.gnu}`,
    `--build=${spec.emulate ? toolchain.target.gnu : BUILD_TRIPLE}`,
    ...OPTIONS,
    ...(spec.args ?? []),
  ];
  try {
    await run([...command, ...args], {
      cwd: project,
      env: { ...VARIABLES, ...linkerForLibtool(build), cross_compiling: spec.emulate ? 'no' : 'yes' },
    });
  } catch (error) {
    // The work folder is about to go, and only this file says why a probe failed.
    if (existsSync(join(project, 'config.log'))) await run(['cat', 'config.log'], { cwd: project });
    throw error;
  }
  await makeAndInstall({ ...build, folders: { ...folders, project } }, []);
}

/** A static target's `ld` tells libtool that it makes no shared libraries. Under `libraries`, their links give archives. */
function linkerForLibtool({ spec, folders, toolchain }: Build): Record<string, string> {
  if (!spec.libraries || !spec.args?.includes('--enable-shared') || !isStatic(toolchain.target)) return {};
  const LD = join(folders.work, 'ld');
  writeFileSync(LD, `#!/bin/sh\n[ "$1" != --help ] || echo 'ld: supported targets: elf'\nexec ld "$@"\n`, {
    mode: 0o755,
  });
  return { LD };
}

/** Autoconf's scripts end through one function, whose second argument is the message. */
async function ignoreErrors({ spec, folders, run }: Build): Promise<void> {
  if (!spec['ignore-errors']) return;
  const [texts, check] = [join(folders.work, 'ignored-errors'), join(folders.work, 'ignore-errors.sh')];
  writeFileSync(texts, spec['ignore-errors'].map((text) => `${text}\n`).join(''));
  writeFileSync(check, `printf '%s\\n' "$2" | grep -qF -f ${texts} && echo 'configure: going on' && return 0\n`);
  const edit = `sed '/^as_fn_error ()$/{n;r ${check}\n}' "$0" >"$0.new" && cat "$0.new" >"$0"`;
  for (const [path, file] of filesUnder(folders.source))
    if (/(^|\/)configure$/.test(path)) await run(['sh', '-c', edit, file]);
}

/** An old config.sub refuses musl, WASI or ARM Macs. It is replaced by one that knows just this build's two triples. */
async function teachConfigSub({ folders, toolchain: { target }, run }: Build): Promise<void> {
  for (const [path, file] of filesUnder(folders.source)) {
    if (!/(^|\/)config\.sub$/.test(path)) continue;
    const { stdout } = await run(['sh', '-c', 'sh "$0" "$1" || true', file, target.gnu]);
    if (stdout.trim()) continue;
    const script = `#!/bin/sh\ncase $1 in ${target.gnu}) echo ${withVendor(target)};; *) echo "$1";; esac\n`;
    // From inside the sandbox, since the file may be a link.
    await run(['sh', '-c', 'printf %s "$1" >"$0"', file, script]);
  }
}

function withVendor({ gnu, os }: Target): string {
  return ['windows', 'macos', 'freebsd'].includes(os) ? gnu : gnu.replace('-', '-unknown-');
}
