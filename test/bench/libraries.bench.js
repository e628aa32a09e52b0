// Five libraries from source, by tspkg and by a script that runs the build of each in turn with the same compiler.
import { availableParallelism } from 'node:os';
import { folderWith } from '../support/folders.js';
import { tspkgOk } from '../support/run.js';
import { seconds } from './measure.js';
import { ARM, downloads } from './zig-cc.js';

const { target } = ARM;
const MAKE = `make -j${availableParallelism()}`;
const CONFIGURE = `./configure --host=${target} --prefix="$0"`;

/** Each leaves out programs, tests and manuals where an option or a goal does that. `$0` is the prefix. */
const BUILDS = {
  zlib: `./configure --static --prefix="$0"; ${MAKE} libz.a; make install`,
  openssl: `perl Configure linux-armv4 -DBROKEN_CLANG_ATOMICS --prefix="$0" --libdir=lib no-shared no-apps no-docs no-tests
    ${MAKE} build_libs; make install_dev`,
  curl: `${CONFIGURE} --disable-shared --with-openssl="$0" --with-zlib="$0" --without-libpsl --disable-docs
    ${MAKE} -C lib; make -C lib install; make -C include install`,
  // One file, which its makers advise compiling directly. Each origin has it in another folder.
  sqlite: `cd "$(dirname "$(find . -name sqlite3.c)")"
    $CC $CFLAGS -DSQLITE_ENABLE_FTS4 -DSQLITE_ENABLE_FTS5 -DSQLITE_ENABLE_RTREE -DSQLITE_ENABLE_GEOPOLY -c sqlite3.c
    $AR rcs "$0/lib/libsqlite3.a" sqlite3.o; cp sqlite3.h "$0/include"`,
  ncurses: `${CONFIGURE} --enable-widec --disable-db-install --without-debug --without-ada --without-cxx \\
    --without-cxx-binding --without-progs --without-tests --without-manpages; ${MAKE}; make install`,
};

export default async function (row) {
  const names = Object.keys(BUILDS);
  const { emptyStore, unpackSource } = await downloads(target, names);
  const options = { cwd: folderWith({ 'tspkg.toml': `targets = ["${target}"]\n` }), env: emptyStore() };
  for (const tool of ['make', 'cmake', 'ninja', 'pkg-config']) await tspkgOk(['run', '--', tool, '--version'], options);
  const prefix = folderWith();
  const value = await seconds(async () => {
    for (const [name, script] of Object.entries(BUILDS))
      await tspkgOk(['run', '--', 'sh', '-ec', `cd "$1"; ${script}`, prefix, await unpackSource(name)], options);
  });
  const baseline = await seconds(() => tspkgOk(['add', ...names], options));
  row({ what: `${names.join(', ')} for ARM: their own builds in turn / tspkg`, value, baseline, atLeast: 1.5 });
}
