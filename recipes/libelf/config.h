/* What configure finds with glibc and with musl. */
#define HAVE_DECL_MEMPCPY 1
#define HAVE_DECL_POWEROF2 1
#define HAVE_ERR_H 1
#define HAVE_FALLTHROUGH 1
#define HAVE_MREMAP 1
#define HAVE_VISIBILITY 1
#define USE_ZLIB 1

#include <features.h>
#if !defined __GLIBC__ || __GLIBC_MINOR__ >= 26
#define HAVE_DECL_REALLOCARRAY 1
#endif

#include <eu-config.h>
