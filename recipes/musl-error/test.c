#undef NDEBUG
#include <assert.h>
#include <errno.h>
#include <error.h>
#include <stdio.h>
#include <string.h>

int main(void) {
  char text[4096] = "";
  assert(freopen("errors", "w+", stderr));
  error(0, ENOENT, "file %d", 7);
  error_one_per_line = 1;
  for (int round = 0; round < 2; round++) error_at_line(0, 0, "a.conf", 3, "bad");
  rewind(stderr);
  assert(fread(text, 1, sizeof text - 1, stderr) && error_message_count == 2);
  assert(strstr(text, ": file 7: No such file or directory\n") && strstr(text, ":a.conf:3: bad\n"));
  return 0;
}
