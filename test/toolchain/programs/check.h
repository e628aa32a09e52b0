/* Each program prints `ok` if every check held, and else the checks that did not. */
#include <stdio.h>

static int failures;

#define CHECK(condition) ((condition) ? (void)0 : (void)(failures++, printf("line %d: %s\n", __LINE__, #condition)))

static inline int finish(void) {
  if (!failures) puts("ok");
  return failures != 0;
}
