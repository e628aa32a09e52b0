// From nothing but the downloaded archives to a linked ncurses program for ARM, by hand and by tspkg.
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { folderWith, ROOT } from '../support/folders.js';
import { succeed, tspkgOk } from '../support/run.js';
import { between } from './measure.js';
import { ARM, downloads, unpackZig } from './zig-cc.js';

const { target, zigName } = ARM;

/** The same four libraries as the recipe's, with all cores. It leaves out the terminals that the recipe builds in. */
const BY_HAND = `export CC='zig cc -target ${zigName}' AR='zig ar' RANLIB='zig ranlib' CFLAGS=-Os
./configure --host=${zigName} --prefix="$0/usr" --with-build-cc='zig cc' --enable-widec --enable-overwrite \\
  --disable-lib-suffixes --disable-db-install --without-shared --without-debug --without-ada --without-cxx \\
  --without-cxx-binding --without-progs --without-tests --without-manpages
make -j${availableParallelism()}
make install
$CC -I"$0/usr/include" "$0/app.c" -L"$0/usr/lib" -lncurses -o "$0/app"`;

export default async function (row) {
  const { archives, emptyStore, unpackSource } = await downloads(target, ['ncurses']);
  const project = () => folderWith({ 'app.c': readFileSync(join(ROOT, 'examples/hello-curses/app.c')) });
  const byTspkg = async () => {
    const options = { cwd: project(), env: emptyStore() };
    await tspkgOk(['add', 'ncurses', '--target', target], options);
    await tspkgOk(['run', '--', 'sh', '-c', '$CC $CFLAGS app.c $LDFLAGS -lncurses -o app'], options);
  };
  const times = await between(byTspkg, async () => {
    const env = await unpackZig(archives);
    await succeed('sh', ['-ec', BY_HAND, project()], { cwd: await unpackSource('ncurses'), env });
  });
  row({ what: 'A first ncurses program for ARM: by hand with `zig cc` / tspkg', ...times, atLeast: 5 });
}
