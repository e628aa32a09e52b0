/* The frames are the return addresses that the compiler knows, in order. */
#undef NDEBUG
#include <assert.h>
#include <execinfo.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { DEPTH = 5 };
static void *expected[DEPTH], *frames[64];
static volatile int count, calls;

__attribute__((noinline)) static void descend(int depth, int size) {
  expected[depth] = __builtin_return_address(0);
  if (depth > 0) descend(depth - 1, size);
  else count = backtrace(frames, size);
  calls++;
}

int main(void) {
  descend(DEPTH - 1, 3);
  assert(count == 3 && !frames[3]);
  descend(DEPTH - 1, 64);
  assert(count > DEPTH && count < 64);
  /* The lowest bit only says that the code is Thumb's. */
  for (int at = 0; at < DEPTH; at++) assert(((uintptr_t)frames[at + 1] | 1) == ((uintptr_t)expected[at] | 1));

  char **lines = backtrace_symbols(frames, count), line[64] = "";
  sprintf(line, "[%p]", frames[1]);
  assert(strcmp(lines[1], line) == 0);
  int ends[2];
  assert(pipe(ends) == 0);
  backtrace_symbols_fd(frames, 1, ends[1]);
  assert(read(ends[0], line, sizeof line) == (ssize_t)strlen(lines[0]) + 1 && !strncmp(line, lines[0], strlen(lines[0])));
  free(lines);
  return 0;
}
