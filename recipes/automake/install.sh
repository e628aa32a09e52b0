# Fills out/ as `make install` would, with programs that find their data from their own place.
set -e
version=$1 data=out/share/automake-$1 macros=out/share/aclocal-$1
mkdir -p out/bin $data $macros/internal

fill() {
  sed -e '1s|^#!@PERL@|#!/usr/bin/env perl\
use FindBin ();|' \
    -e "s|'@datadir@\([^']*\)'|\"\$FindBin::Bin/../share\1\"|" \
    -e "s|@PACKAGE@|automake|g; s|@APIVERSION@|$version|g; s|@VERSION@|$version|g; s|@RELEASE_YEAR@|2024|g" \
    -e 's|@PACKAGE_BUGREPORT@|bug-automake@gnu.org|g; s|@PACKAGE_URL@|https://www.gnu.org/software/automake/|g' \
    -e 's|@am_AUTOM4TE@|autom4te|; s|@am_AUTOCONF@|autoconf|; s|@SHELL@|/bin/sh|; s|@configure_input@||' "$1"
}

for name in aclocal automake; do fill bin/$name.in >out/bin/$name; cp out/bin/$name out/bin/$name-$version; done

cp -R lib/Automake lib/am lib/COPYING lib/INSTALL lib/texinfo.tex $data
for name in ar-lib compile config.guess config.sub depcomp install-sh mdate-sh missing mkinstalldirs py-compile \
  tap-driver.sh test-driver ylwrap; do
  cp lib/$name $data
  chmod +x $data/$name
done
fill lib/Automake/Config.in >$data/Automake/Config.pm
rm $data/Automake/Config.in
cp m4/*.m4 $macros
cp m4/internal/*.m4 $macros/internal
