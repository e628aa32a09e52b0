/* What the library takes from configure and gnulib. Only some C libraries have the two functions. */
#ifndef IDN2_CONFIG_H
#define IDN2_CONFIG_H
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#define HAVE_LIBUNISTRING 1
#define _GL_ATTRIBUTE_CONST __attribute__((const))
#define version_etc_copyright _idn2_copyright
#define strchrnul end_of_label
#define strverscmp compare_versions

static inline char *end_of_label(const char *text, int separator) {
  char *found = strchr(text, separator);
  return found ? found : strchr(text, 0);
}

static inline int compare_versions(const char *a, const char *b) {
  while (*a || *b) {
    unsigned long first = strtoul(a, NULL, 10), second = strtoul(b, NULL, 10);
    if (first != second) return first < second ? -1 : 1;
    a = end_of_label(a, '.');
    b = end_of_label(b, '.');
    a += *a != 0;
    b += *b != 0;
  }
  return 0;
}
#endif
