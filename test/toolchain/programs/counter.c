/* A shared library with a constructor, thread-local storage and an exit handler. */
#include <stdlib.h>

static _Thread_local int count = 40;
static int step;

__attribute__((constructor)) static void construct(void) { step = 1; }

int next_count(void) { return count += step; }
int on_unload(void (*handler)(void)) { return atexit(handler); }
