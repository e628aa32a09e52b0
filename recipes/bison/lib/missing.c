/* Short stand-ins for the parts of gnulib that need a configure script. */
#include <config.h>

#include "progname.h"
#include "unicodeio.h"
#include "xalloc.h"

/* The launcher starts bison by its whole path. */
const char *data_folder(void) {
  static char *folder;
  const char *slash = strrchr(program_name, '/');
  int length = slash ? slash - program_name + 1 : 0;
  if (!folder && asprintf(&folder, "%.*s../share/bison", length, program_name) < 0) xalloc_die();
  return folder;
}

/* Reports are in ASCII. */
long unicode_to_mb(unsigned code, long (*success)(const char *, size_t, void *),
                   long (*failure)(unsigned, const char *, void *), void *context) {
  return failure(code, NULL, context);
}

char *canonicalize_filename_mode(const char *path, int mode) { return realpath(path, NULL); }

#ifdef __APPLE__
void *mempcpy(void *to, const void *from, size_t size) { return (char *)memcpy(to, from, size) + size; }

void *reallocarray(void *old, size_t count, size_t size) {
  if (!__builtin_mul_overflow(count, size, &size)) return realloc(old, size ? size : 1);
  errno = ENOMEM;
  return NULL;
}

int pipe2(int ends[2], int flags) {
  if (pipe(ends) != 0) return -1;
  for (int at = 0; at < 2; at++)
    if (flags & O_CLOEXEC) fcntl(ends[at], F_SETFD, FD_CLOEXEC);
  return 0;
}
#endif
