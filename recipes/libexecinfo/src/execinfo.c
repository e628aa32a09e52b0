#include "execinfo.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
#include <unwind.h>

/* "[0x", the digits, "]", and a zero or a new line. */
#define LINE_SIZE (2 * sizeof(void *) + 5)

struct walk {
  void **frames;
  int size;
  /* It starts at -1, for the frame of backtrace itself. */
  int count;
};

static _Unwind_Reason_Code visit(struct _Unwind_Context *context, void *data) {
  struct walk *walk = data;
  uintptr_t address = _Unwind_GetIP(context);
  if (!address) return _URC_END_OF_STACK;
  if (walk->count >= 0) walk->frames[walk->count] = (void *)address;
  return ++walk->count < walk->size ? _URC_NO_REASON : _URC_END_OF_STACK;
}

__attribute__((noinline)) int backtrace(void **frames, int size) {
  struct walk walk = {frames, size, -1};
  if (size > 0) _Unwind_Backtrace(visit, &walk);
  return walk.count < 0 ? 0 : walk.count;
}

/* A static program has no table of names at run time, so this is what glibc prints for one too. */
static int describe(char *line, void *address) {
  return snprintf(line, LINE_SIZE, "[0x%jx]", (uintmax_t)(uintptr_t)address);
}

char **backtrace_symbols(void *const *frames, int count) {
  char **lines = count < 0 ? NULL : calloc(count, sizeof(char *) + LINE_SIZE);
  for (int at = 0; lines && at < count; at++) {
    lines[at] = (char *)(lines + count) + at * LINE_SIZE;
    describe(lines[at], frames[at]);
  }
  return lines;
}

void backtrace_symbols_fd(void *const *frames, int count, int fd) {
  for (int at = 0; at < count; at++) {
    char line[LINE_SIZE];
    int length = describe(line, frames[at]);
    line[length] = '\n';
    if (write(fd, line, length + 1) < 0) return;
  }
}
