/* What configure finds with the C libraries that host tools are built on: musl's and macOS's. */
#ifndef CONFIG_H
#define CONFIG_H

#define _GNU_SOURCE 1
#define _DARWIN_C_SOURCE 1

#define PACKAGE "bison"
#define PACKAGE_NAME "GNU Bison"
#define PACKAGE_VERSION VERSION
#define PACKAGE_STRING PACKAGE_NAME " " VERSION
#define PACKAGE_BUGREPORT "bug-bison@gnu.org"
#define PACKAGE_URL "https://www.gnu.org/software/bison/"
#define PACKAGE_COPYRIGHT_YEAR 2021
#define M4 "m4"
#define M4_GNU_OPTION "--gnu"
#define LOCALEDIR ""
#define PKGDATADIR data_folder()
const char *data_folder(void);

#define FLEXIBLE_ARRAY_MEMBER
#define PROMOTED_MODE_T int
#define GNULIB_DIRNAME 1
#define GNULIB_FD_SAFER_FLAG 1
#define GNULIB_FOPEN_SAFER 1
#define GNULIB_PIPE2_SAFER 1
#define GNULIB_XALLOC 1
#define GNULIB_XALLOC_DIE 1
#define HAVE_ALLOCA 1
#define HAVE_CLOCK_GETTIME 1
#define HAVE_DECL_STRERROR_R 1
#define HAVE_INTMAX_T 1
#define HAVE_INTTYPES_H 1
#define HAVE_SIGACTION 1
#define HAVE_SNPRINTF 1
#define HAVE_SNPRINTF_RETVAL_C99 1
#define HAVE_STDINT_H 1
#define HAVE_STRERROR_R 1
#define HAVE_WAITID 1
#ifdef __APPLE__
#define HAVE_GETPROGNAME 1
#else
#define HAVE_DECL_PROGRAM_INVOCATION_NAME 1
#define HAVE_DECL_PROGRAM_INVOCATION_SHORT_NAME 1
#endif

/* gnulib's own macros, from config.in.h. */
#include "gnulib.h"

#include <alloca.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/wait.h>
#include <unistd.h>

/* What gnulib's wrappers of the system's headers would add. */
#define O_BINARY 0
#define O_TEXT 0
#define _GL_ARG_NONNULL(which)
#define _GL_ATTRIBUTE_FORMAT_PRINTF_STANDARD(format, first)
#define _GL_ATTRIBUTE_SPEC_PRINTF_STANDARD __printf__
#define posix_spawn_file_actions_addchdir posix_spawn_file_actions_addchdir_np
extern char **environ;
struct obstack;
int obstack_printf(struct obstack *obstack, const char *format, ...);
int obstack_vprintf(struct obstack *obstack, const char *format, va_list arguments);

#ifdef __APPLE__
#define HAVE_DECL___FPENDING 1
#define __fpending(file) ((size_t)((file)->_p - (file)->_bf._base))
#define eaccess access
void *mempcpy(void *to, const void *from, size_t size);
void *reallocarray(void *old, size_t count, size_t size);
int pipe2(int ends[2], int flags);
int strverscmp(const char *first, const char *second);
#endif

#endif
