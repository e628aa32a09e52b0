dnl A checkout as they come: strict, with no NEWS and no m4/, and with macros from everywhere.
AC_INIT([seven], [1.0])
AC_CONFIG_MACRO_DIRS([m4 more-m4])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([gnu -Wall -Werror])
AC_PROG_CC
LT_INIT
AM_GNU_GETTEXT_VERSION([0.18.3])
AM_GNU_GETTEXT([external])
IT_PROG_INTLTOOL([0.40])
GTK_DOC_CHECK([1.14])
GOBJECT_INTROSPECTION_CHECK([1.30])
VAPIGEN_CHECK
AS_AC_EXPAND([SEVEN_DIR], [$datadir/seven])
test "$SEVEN_DIR" = /usr/share/seven || exit 7
PKG_CHECK_MODULES([THREE], [three])
THREE_DEFINE
XORG_MACROS_VERSION([1.8])
XORG_RELEASE_VERSION
AX_CHECK_COMPILE_FLAG([-Wall], [AC_DEFINE([ONE], [1], [From autoconf-archive])])
AC_CONFIG_FILES([Makefile doc/Makefile po/Makefile.in])
AC_OUTPUT
