/* Uses counter.c as a shared library, both linked and looked up. */
#include <dlfcn.h>

#include "check.h"

int next_count(void);
int on_unload(void (*handler)(void));

static void at_end(void) { finish(); }

int main(void) {
  int (*found)(void) = (int (*)(void))dlsym(dlopen("libcounter.so", RTLD_NOW), "next_count");
  CHECK(next_count() == 41);
  CHECK(found && found() == 42);
  return on_unload(at_end);
}
