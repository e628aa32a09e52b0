/* Does what its first argument says, so that a test can see what reaches it and what comes back. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <signal.h>
#include <unistd.h>

static void caught(int number) { _exit(100 + number); }

int main(int argc, char **argv) {
  const char *what = argv[1];
  if (!strcmp(what, "echo")) {
    for (int i = 2; i < argc; i++) printf("[%s]", argv[i]);
    for (int c; (c = getchar()) != EOF;) putchar(c);
    fputs(getenv("PROBE"), stderr);
    return 42;
  }
  if (!strcmp(what, "name")) fputs(argv[0], stdout);
#ifdef __linux__
  if (!strcmp(what, "start")) execv(argv[2], argv + 3);
#endif
  if (!strcmp(what, "abort")) abort();
  if (!strcmp(what, "catch")) signal(SIGTERM, caught);
  if (!strcmp(what, "catch") || !strcmp(what, "wait")) {
    puts("ready");
    fflush(stdout);
    sleep(300);
  }
#ifdef __arm__
  /* vmov s0, r0 */
  if (!strcmp(what, "fpu")) __asm__ volatile(".arm\n.inst 0xee000a10");
#endif
  return 0;
}
