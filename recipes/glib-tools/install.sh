# Fills in the templates that GLib's own build would, for the version $1.
set -e
mkdir -p out/bin out/share/aclocal out/share/glib-2.0/codegen
major=${1%%.*} rest=${1#*.}
fill() { sed "s|@PYTHON@|python3|; s|@VERSION@|$1|; s|@MAJOR_VERSION@|$major|; s|@MINOR_VERSION@|${rest%%.*}|" "$2"; }
for name in mkenums genmarshal; do
  fill "$1" "gobject/glib-$name.in" | sed '1s|.*|#!/usr/bin/env python3|' >"out/bin/glib-$name"
done
cp gio/gdbus-2.0/codegen/*.py out/share/glib-2.0/codegen
fill "$1" gio/gdbus-2.0/codegen/config.py.in >out/share/glib-2.0/codegen/config.py
cp gdbus-codegen out/bin
cp aclocal-path out/bin/aclocal-path-glib
cp m4macros/*.m4 out/share/aclocal
chmod +x out/bin/*
