/* Short stand-ins for the parts of gnulib that need a configure script. */
#include <config.h>

int no_stack_action(void (*action)(int)) { return -1; }

const char *ascii_name(const char *ascii, const char *utf8) { return ascii; }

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
