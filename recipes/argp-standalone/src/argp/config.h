/* What configure finds with musl. */
#define _GNU_SOURCE 1
#include <alloca.h>

#define HAVE_DECL_PROGRAM_INVOCATION_NAME 1
#define HAVE_DECL_PROGRAM_INVOCATION_SHORT_NAME 1
#define HAVE_FLOCKFILE 1
#define HAVE_FPUTS_UNLOCKED 1
#define HAVE_FWRITE_UNLOCKED 1
#define HAVE_GETPID 1
#define HAVE_MEMPCPY 1
#define HAVE_PUTC_UNLOCKED 1
#define HAVE_SLEEP 1
#define HAVE_STRCASECMP 1
#define HAVE_STRCHRNUL 1
#define HAVE_STRERROR 1
#define HAVE_STRNDUP 1
#define HAVE_SYSEXITS_H 1
#define HAVE_UNISTD_H 1
#define HAVE_VSNPRINTF 1

#define STRERROR strerror
#define UNUSED __attribute__((__unused__))
#define PRINTF_STYLE(format, first) __attribute__((__format__(__printf__, format, first)))
