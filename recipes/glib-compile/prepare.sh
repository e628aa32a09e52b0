# Writes what the two programs take from GLib's own build.
set -e
mkdir -p own/glib
cat >own/config.h <<END
#include <gio/gio.h>
#include <unistd.h>
#define GETTEXT_PACKAGE "glib20"
#define GLIB_LOCALE_DIR "/usr/share/locale"
#define PACKAGE_VERSION "$1"
END
echo '#define GLIB_DEFAULT_LOCALE ""' >own/glib/glib-private.h
{
  echo 'static const char gconstructor_code[] ='
  sed 's/[\\"]/\\&/g; s/.*/"&\\n"/' glib/gconstructor.h
  echo ';'
} >own/gconstructor_as_data.h
