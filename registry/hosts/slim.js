// A user without privileges, in a root folder that has only Node and a shell with its utilities.
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { serveArchive } from '../../test/support/debian-archive.js';
import { ROOT } from '../../test/support/folders.js';
import { succeed } from '../../test/support/run.js';
import {
  code,
  compareWithOurs,
  expectSame,
  mirrorTools,
  newProject,
  unpackDebian,
  unpackNode,
  ZLIB_PROGRAM,
} from './common.js';

const TARGET = 'x86_64-linux-musl';

/** One library of each style, and then one whose build runs Perl. */
const STYLES = ['inih', 'cjson', 'libmd', 'libevdev', 'zlib'];

/** The mounts end with the command. */
const ENTER = `root=$1 modules=$2 source=$3; shift 3
for folder in proc dev; do mount --rbind /$folder "$root/$folder"; done
for part in bin dist recipes runtime; do mount --bind -o ro "$source/$part" "$root/opt/tspkg/$part"; done
mount --bind -o ro "$modules" "$root/opt/tspkg/node_modules"
exec chroot --userspec=1000:1000 "$root" /usr/bin/env -i "$@"`;

export function slimDebian(folder) {
  return prove(folder, 'openssl', async (root) => {
    await unpackDebian('amd64', (each) => each.field('Essential') === 'yes' || each.name === 'libstdc++6', root);
    for (const name of ['bin', 'lib', 'lib64']) symlinkSync(`usr/${name}`, join(root, name));
    if (!existsSync(join(root, 'usr/bin/awk'))) symlinkSync('gawk', join(root, 'usr/bin/awk'));
    await unpackNode('linux-x64', join(root, 'opt/node'));
  });
}

/** Node's own libraries lie where no other program would look. */
export function busybox(folder) {
  return prove(
    folder,
    'libxcrypt',
    async (root) => {
      const packages = join(folder, 'packages');
      await unpackDebian('amd64', ({ name }) => ['busybox-static', 'libstdc++6'].includes(name), packages);
      for (const path of ['bin', 'sbin', 'usr/bin', 'usr/sbin']) mkdirSync(join(root, path), { recursive: true });
      copyFileSync(join(packages, 'usr/bin/busybox'), join(root, 'bin/busybox'));
      await succeed('chroot', [
        root,
        '/bin/busybox',
        'sh',
        '-c',
        'for name in $(/bin/busybox --list-full); do /bin/busybox ln -s /bin/busybox /$name; done; true',
      ]);
      const node = join(root, 'opt/node');
      await unpackNode('linux-x64', node);
      await succeed('cp', ['-a', join(packages, 'usr/lib/x86_64-linux-gnu'), join(node, 'lib')]);
      symlinkSync('lib/ld-linux-x86-64.so.2', join(node, 'ld.so'));
      const program = readFileSync(join(node, 'bin/node'));
      program.write('/opt/node/ld.so\0', program.indexOf('/lib64/ld-linux'));
      writeFileSync(join(node, 'bin/node'), program);
      return ['LD_LIBRARY_PATH=/opt/node/lib'];
    },
    fromDebian,
  );
}

/** Debian's binary package, its GCC and its qemu, and then a generated recipe that runs autoconf. */
async function fromDebian(inFolder) {
  const cross = (...args) => inFolder('/home/cross', ...args);
  await cross('add', 'debian:zlib1g-dev', '--target', 'aarch64-linux-gnu', '--toolchain', 'gcc');
  await cross('run', '--', 'sh', '-c', '$CC $CFLAGS ../project/main.c $LDFLAGS -lz -o main');
  expectSame(await cross('exec', './main'), 'there and back');
  await inFolder('/home/generated', 'add', 'debian:libdebian-installer4-dev', '--target', TARGET);
}

async function prove(folder, withPerl, makeRoot, more) {
  const root = join(folder, 'root');
  const settings = join(folder, 'settings.json');
  if (!existsSync(settings)) writeFileSync(settings, JSON.stringify((await makeRoot(root)) ?? []));
  const parts = ['bin', 'dist', 'recipes', 'runtime', 'node_modules'].map((part) => `opt/tspkg/${part}`);
  for (const path of ['proc', 'dev', 'tmp', 'home/project', ...parts]) mkdirSync(join(root, path), { recursive: true });
  copyFileSync(join(ROOT, 'package.json'), join(root, 'opt/tspkg/package.json'));
  const project = newProject(join(root, 'home/project'), { 'main.c': ZLIB_PROGRAM });
  for (const name of ['cross', 'generated']) rmSync(join(root, 'home', name), { recursive: true, force: true });
  await succeed('chown', ['1000:1000', ...['tmp', 'home', 'home/project'].map((path) => join(root, path))]);
  // These are the builds that ask most of a host.
  await mirrorTools(['zig', 'cmake', 'ninja'], 'linux-x64', 'npm', join(root, 'opt/mirror'));
  const archive = await serveArchive(code);
  const variables = [
    ...JSON.parse(readFileSync(settings, 'utf8')),
    ...['PATH=/opt/node/bin:/usr/bin:/bin', 'HOME=/home', 'TSPKG_ORIGINS=apt', 'TSPKG_MIRROR=/opt/mirror'],
    `TSPKG_DEBIAN_MIRROR=${archive.url}`,
    // The archive fetches each file before it answers.
    'TSPKG_TIMEOUT=600',
    `TSPKG_JOBS=${process.env.TSPKG_JOBS ?? ''}`,
  ];
  const inFolder = (cwd, ...args) =>
    succeed('unshare', [
      ...['--mount', 'sh', '-ec', ENTER, 'sh', root, realpathSync(join(ROOT, 'node_modules')), ROOT, ...variables],
      ...['sh', '-c', 'mkdir -p "$0" && cd "$0" && exec node /opt/tspkg/bin/tspkg.js "$@"', cwd, ...args],
    ]);
  const tspkg = (...args) => inFolder('/home/project', ...args);
  try {
    const libraries = [...STYLES, withPerl];
    await tspkg('add', ...libraries, '--target', TARGET);
    for (const name of libraries) await tspkg('recipe', 'test', name, '--target', TARGET);
    await tspkg('run', '--', 'sh', '-c', '$CC $CFLAGS main.c $LDFLAGS -lz -o main');
    expectSame(await tspkg('exec', './main'), 'there and back');
    await more?.(inFolder);
    return await compareWithOurs(project, join(root, 'home/.cache/tspkg'), folder);
  } finally {
    archive.close();
  }
}
