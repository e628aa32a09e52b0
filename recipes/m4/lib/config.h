/* What configure finds with the C libraries that host tools are built on: musl's and macOS's. */
#ifndef CONFIG_H
#define CONFIG_H

#define _GNU_SOURCE 1
#define _DARWIN_C_SOURCE 1

#define PACKAGE "m4"
#define PACKAGE_NAME "GNU M4"
#define PACKAGE_STRING PACKAGE_NAME " " VERSION
#define PACKAGE_BUGREPORT "bug-m4@gnu.org"
#define PACKAGE_URL "https://www.gnu.org/software/m4/"
#define SYSCMD_SHELL "/bin/sh"
#define RENAME_OPEN_FILE_WORKS 1

#define FLEXIBLE_ARRAY_MEMBER
#define PROMOTED_MODE_T int
#define GNULIB_CLOSE_STREAM 1
#define GNULIB_DIRNAME 1
#define GNULIB_FILENAMECAT 1
#define GNULIB_FD_SAFER_FLAG 1
#define GNULIB_FOPEN_SAFER 1
#define GNULIB_PIPE2_SAFER 1
#define GNULIB_REGEX_SINGLE_THREAD 1
#define GNULIB_XALLOC 1
#define GNULIB_XALLOC_DIE 1
#define HAVE_ALLOCA 1
#define HAVE_DECL_STRERROR_R 1
#define HAVE_INTTYPES_H 1
#define HAVE_ISBLANK 1
#define HAVE_ISWCTYPE 1
#define HAVE_SIGACTION 1
#define HAVE_STDINT_H 1
#define HAVE_STRERROR_R 1
#define HAVE_WAITID 1
#define HAVE_WCTYPE_H 1
#define HAVE_WORKING_O_NOFOLLOW 1
#define _REGEX_INCLUDE_LIMITS_H 1
#define _REGEX_LARGE_OFFSETS 1
#ifdef __APPLE__
#define HAVE_GETPROGNAME 1
#else
#define HAVE_DECL_PROGRAM_INVOCATION_NAME 1
#define HAVE_DECL_PROGRAM_INVOCATION_SHORT_NAME 1
#endif

/* gnulib's own macros, from config.hin. */
#include "gnulib.h"

#include <alloca.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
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

/* With no handler for a stack overflow, m4 limits nesting. exit() itself gives back unread input. */
#define c_stack_action no_stack_action
#define close_stdin close_stdout
#define proper_name_utf8 ascii_name

#ifdef __APPLE__
#define HAVE_DECL___FPENDING 1
#define __fpending(file) ((size_t)((file)->_p - (file)->_bf._base))
#define eaccess access
#define secure_getenv getenv
void *mempcpy(void *to, const void *from, size_t size);
void *reallocarray(void *old, size_t count, size_t size);
int pipe2(int ends[2], int flags);
#endif

#endif
