# Fills out/ with libtoolize, which finds its data from its own place. A configure script makes its own `libtool`.
set -e
data=out/share/libtool
mkdir -p out/bin $data/build-aux out/share/aclocal

# The words of one of the Makefile's lists.
list() { awk -v name="$1" '$1 == name { on = 1; sub(/[^=]*=/, "") } on { more = sub(/\\$/, ""); print; if (!more) exit }' Makefile.am | xargs; }

scripts='compile config.guess config.sub depcomp install-sh missing'
for name in $scripts ltmain.sh extract-trace funclib.sh options-parser; do cp build-aux/$name $data/build-aux; done
for name in $scripts; do chmod +x $data/build-aux/$name; done
for name in $(list pkgmacro_files); do cp m4/$name out/share/aclocal; done
for name in $(list pkgltdl_files); do mkdir -p "$(dirname $data/$name)"; cp libltdl/$name $data/$name; done
chmod +x $data/configure

# The store's path may have spaces.
cat >quote.sed <<'END'
s|my_dir=`eval echo .*|eval "my_dir=\\$$my_dirvar"|
s|{ cd \$my_dir && ls; }|ls "$my_dir"|
s|for my_file in `func_included_files|for my_file in "$my_filename" `func_included_files|
END
sed -f quote.sed -e '1s|.*|#!/bin/sh\
prefix=$(cd "${0%/*}/.." \&\& pwd)\
: "${M4=m4}"; export M4|' \
  -e 's|@auxscriptsdir@|@pkgauxdir@|; s|@pkgauxdir@|@pkgdatadir@/build-aux|; s|@pkgdatadir@|@datadir@/libtool|' \
  -e 's|@aclocaldir@|@datadir@/aclocal|; s|@datadir@|@prefix@/share|; s|@prefix@|$prefix|; s|@ltdl_ac_aux_dir@|../build-aux|' \
  -e "s|@pkgaux_files@|$scripts ltmain.sh|; s|@pkgltdl_files@|$(list pkgltdl_files)|; s|@pkgmacro_files@|$(list pkgmacro_files)|" \
  -e 's|@EGREP@|grep -E|; s|@FGREP@|grep -F|; s|@GREP@|grep|; s|@LN_S@|ln -s|; s|@SED@|sed|; s|@host_triplet@|any|' \
  -e "s|@PACKAGE@|libtool|; s|@VERSION@|$1|; s|@PACKAGE_BUGREPORT@|bug-libtool@gnu.org|" \
  -e 's|@PACKAGE_URL@|https://www.gnu.org/software/libtool/|' libtoolize.in >out/bin/libtoolize
cp aclocal-path out/bin/aclocal-path-libtool
