/* What configure finds with the C libraries that host tools are built on: musl's and macOS's. */
#define WORDS_LITTLEENDIAN 1

#define HAVE_FCNTL_H 1
#define HAVE_INTTYPES_H 1
#define HAVE_STDARG_H 1
#define HAVE_STDBOOL_H 1
#define HAVE_STDNORETURN_H 1
#define HAVE_STRINGS_H 1
#define HAVE_STRING_H 1
#define HAVE_SYS_MMAN_H 1
#define HAVE_SYS_RESOURCE_H 1
#define HAVE_SYS_STAT_H 1
#define HAVE_SYS_TYPES_H 1
#define HAVE_UNISTD_H 1

#define HAVE_ACCESS 1
#define HAVE_DECL_STRCASECMP 1
#define HAVE_DECL_STRLCPY 1
#define HAVE_DECL_STRNCASECMP 1
#define HAVE_DECL_STRNLEN 1
#define HAVE_DECL_STRSEP 1
#define HAVE_FILENO 1
#define HAVE_FSEEKO 1
#define HAVE_FSTAT 1
#define HAVE_FTRUNCATE 1
#define HAVE_GETRLIMIT 1
#define HAVE_ISASCII 1
#define HAVE_ISCNTRL 1
#define HAVE_REALPATH 1
#define HAVE_SNPRINTF 1
#define HAVE_STAT 1
#define HAVE_STDC_INLINE 1
#define HAVE_STRCASECMP 1
#define HAVE_STRLCPY 1
#define HAVE_STRNCASECMP 1
#define HAVE_STRNLEN 1
#define HAVE_STRSEP 1
#define HAVE_STRUCT_STAT 1
#define HAVE_UINTPTR_T 1
#define HAVE_VSNPRINTF 1

#ifndef __APPLE__
#define _GNU_SOURCE 1
#define HAVE_MEMPCPY 1
#endif

/* Empty stand-ins for the attributes of functions. */
#include "config/unconfig.h"
