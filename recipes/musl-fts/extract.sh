# Takes NetBSD's fts out of libnbcompat, with the system's headers in place of that library's own.
set -e
sed -n '/^\/\*$/,/^ \*\//{p;/^ \*\//q;}' nbcompat/fts.h >LICENSE
sed -e 's|^#define._NBCOMPAT_FTS_H_|&\
#include <sys/stat.h>\
#include <sys/types.h>|' -e '/nbcompat\/cdefs.h/d' -e 's|^__BEGIN_DECLS|#ifdef __cplusplus\
extern "C" {\
#endif|' -e 's|^__END_DECLS|#ifdef __cplusplus\
}\
#endif|' nbcompat/fts.h >fts.h
{
  for name in dirent errno fcntl limits stdint stdlib string sys/param unistd; do echo "#include <$name.h>"; done
  printf '%s\n' '#include "fts.h"' '#define __P(parameters) parameters' '#define _DIAGASSERT(condition)' '#define HAVE_DIRFD 1'
  sed '/^#include <nbcompat/d' __fts13.c
} >fts.c
