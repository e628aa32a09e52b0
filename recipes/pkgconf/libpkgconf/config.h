#define PACKAGE_NAME "pkgconf"
#define PACKAGE_VERSION "1.8.1"
#define PACKAGE_BUGREPORT "https://github.com/pkgconf/pkgconf/issues"

#ifndef _WIN32
#define HAVE_STRLCAT 1
#define HAVE_STRLCPY 1
#define HAVE_STRNDUP 1
#endif
#define HAVE_SYS_STAT_H 1

/* It knows no folder of the host's: an environment's launcher says where to look. */
#define PERSONALITY_PATH ""
#define PKG_DEFAULT_PATH ""
#define SYSTEM_INCLUDEDIR ""
#define SYSTEM_LIBDIR ""
