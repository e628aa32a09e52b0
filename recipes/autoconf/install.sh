# Fills out/ as `make install` would, with programs that find their data from their own place.
set -e
version=$1 data=out/share/autoconf
mkdir -p out/bin $data/build-aux

fill() {
  sed -e "s|@PACKAGE_NAME@|GNU Autoconf|g; s|@PACKAGE_TARNAME@|autoconf|g; s|@PACKAGE_STRING@|GNU Autoconf $version|g" \
    -e "s|@PACKAGE_VERSION@|$version|g; s|@VERSION@|$version|g; s|@RELEASE_YEAR@|2023|g; s|@configure_input@||" \
    -e 's|@PACKAGE_BUGREPORT@|bug-autoconf@gnu.org|g; s|@PACKAGE_URL@|https://www.gnu.org/software/autoconf/|g' "$@"
}

# They start each other by name, since they split a program's path at its spaces.
for name in autoconf autoheader autom4te autoreconf autoupdate; do
  fill -e '1s|.*|#!/usr/bin/env perl\
use FindBin ();|' \
    -e "s|'@pkgdatadir@\([^']*\)'|\"\$FindBin::Bin/../share/autoconf\1\"|; s|@bindir@/@\([a-z0-9]*\)-name@|\1|" \
    -e 's|@PERL@|perl|g; s|@SHELL@|/bin/sh|; s|@PERL_FLOCK@|yes|; s|@M4@|m4|; s|@M4_GNU@|--gnu|; s|@M4_DEBUGFILE@|--debugfile|' \
    -e 's|= shellwords (\$_);|= map { $_ eq "DATA" ? $pkgdatadir : $_ } shellwords ($_);|' bin/$name.in >out/bin/$name
done
chmod +x out/bin/*

cp -R lib/Autom4te lib/autoconf lib/autotest lib/m4sugar $data
cp build-aux/config.guess build-aux/config.sub build-aux/install-sh $data/build-aux
chmod +x $data/build-aux/*
fill lib/version.in >$data/version.m4
fill -e "s|'@pkgdatadir@'|DATA|" lib/autom4te.in >$data/autom4te.cfg

# A frozen file holds the paths that it was read by, so these are relative.
cd $data
for each in M4sugar:m4sugar/m4sugar M4sh:m4sugar/m4sh Autoconf:autoconf/autoconf Autotest:autotest/autotest; do
  AC_MACRODIR=. ../../bin/autom4te --language="${each%:*}" --freeze --output="${each#*:}.m4f"
done
