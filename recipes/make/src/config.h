/* What configure finds with the C libraries that host tools are built on: musl's and macOS's. */
#include "mkconfig.h"

#define HAVE_ALLOCA_H 1
#define HAVE_DIRENT_H 1
#define HAVE_FCNTL_H 1
#define HAVE_INTTYPES_H 1
#define HAVE_LIMITS_H 1
#define HAVE_LOCALE_H 1
#define HAVE_STDINT_H 1
#define HAVE_STDLIB_H 1
#define HAVE_STRINGS_H 1
#define HAVE_STRING_H 1
#define HAVE_SYS_FILE_H 1
#define HAVE_SYS_PARAM_H 1
#define HAVE_SYS_RESOURCE_H 1
#define HAVE_SYS_SELECT_H 1
#define HAVE_SYS_TIME_H 1
#define HAVE_SYS_WAIT_H 1
#define HAVE_UNISTD_H 1

#define HAVE_ATEXIT 1
#define HAVE_CLOCK_GETTIME 1
#define HAVE_DECL_BSD_SIGNAL 1
#define HAVE_DECL_GETLOADAVG 1
#define HAVE_DUP 1
#define HAVE_DUP2 1
#define HAVE_FDOPEN 1
#define HAVE_GETCWD 1
#define HAVE_GETRLIMIT 1
#define HAVE_ISATTY 1
#define HAVE_MKFIFO 1
#define HAVE_MKSTEMP 1
#define HAVE_POSIX_SPAWNATTR_SETSIGMASK 1
#define HAVE_PSELECT 1
#define HAVE_REALPATH 1
#define HAVE_SA_RESTART 1
#define HAVE_SETRLIMIT 1
#define HAVE_SETVBUF 1
#define HAVE_SIGACTION 1
#define HAVE_STPCPY 1
#define HAVE_STRCASECMP 1
#define HAVE_STRCOLL 1
#define HAVE_STRDUP 1
#define HAVE_STRERROR 1
#define HAVE_STRNCASECMP 1
#define HAVE_STRNDUP 1
#define HAVE_STRSIGNAL 1
#define HAVE_STRTOLL 1
#define HAVE_STRUCT_DIRENT_D_TYPE 1
#define HAVE_TTYNAME 1
#define HAVE_UMASK 1
#define HAVE_WAITPID 1
#define STDC_HEADERS 1

#define FILE_TIMESTAMP_HI_RES 1
#define MAKE_JOBSERVER 1
#define MAKE_SYMLINKS 1
#define USE_POSIX_SPAWN 1
#define MAKE_CXX "g++"
#define SCCS_GET "get"
#define LIBDIR "/usr/local/lib"
#define LOCALEDIR "/usr/local/share/locale"

#ifdef __APPLE__
#define MAKE_HOST "darwin"
#define ST_MTIM_NSEC st_mtimespec.tv_nsec
#else
#define MAKE_HOST "linux-musl"
#define ST_MTIM_NSEC st_mtim.tv_nsec
#define HAVE_MEMPCPY 1
#define HAVE_MEMRCHR 1
#endif

/* For the files from gnulib. */
#include <stdbool.h>
#define _GL_ATTRIBUTE_DEALLOC_FREE
#define _GL_ATTRIBUTE_MALLOC
#define _GL_ATTRIBUTE_RETURNS_NONNULL
#define eaccess access

#include "mkcustom.h"
