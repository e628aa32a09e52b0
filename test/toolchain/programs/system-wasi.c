/* Files, the heap, setjmp, locales, time past 2038, and the functions that come from Zig's part of the C library. */
#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <locale.h>
#include <math.h>
#include <setjmp.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>
#include <wchar.h>

#include "check.h"

static jmp_buf place;

__attribute__((noinline)) static void jump(int value) { longjmp(place, value); }
static int ascending(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }

static void files(const char *absolute) {
  char text[PATH_MAX] = "";
  FILE *file = fopen("lib", "w");
  CHECK(file && fputs("kept", file) >= 0 && fclose(file) == 0);
  CHECK(getcwd(text, sizeof text) && strcmp(text, absolute) == 0);
  file = fopen(strcat(text, "/lib"), "r");
  CHECK(file && fgets(text, sizeof text, file) && strcmp(text, "kept") == 0);
  CHECK(opendir("..") && !fopen("missing", "r") && errno == ENOENT);
}

static void heap(void) {
  int *numbers = NULL;
  for (int count = 1; count <= 100000; count++) {
    numbers = realloc(numbers, count * sizeof *numbers);
    numbers[count - 1] = count * 7919 % 100000;
  }
  qsort(numbers, 100000, sizeof *numbers, ascending);
  CHECK(numbers[0] == 0 && numbers[54321] == 54321 && numbers[99999] == 99999);
  char *big = calloc(64, 1 << 20);
  CHECK(big && big[(64 << 20) - 1] == 0 && (size_t)big % 16 == 0);
}

static void text(void) {
  char *end, buffer[32];
  wchar_t wide[3];
  const time_t later = 4102444800;
  CHECK(strtol(" -0x1fz", &end, 0) == -31 && *end == 'z');
  CHECK(strtol("99999999999", NULL, 10) == LONG_MAX && errno == ERANGE && strtoul("-1", NULL, 10) == ULONG_MAX);
  CHECK(setlocale(LC_ALL, "C.UTF-8") && mbstowcs(wide, "é漢", 3) == 2 && wide[1] == 0x6f22);
  CHECK(strftime(buffer, sizeof buffer, "%F", gmtime(&later)) && strcmp(buffer, "2100-01-01") == 0);
  CHECK(strcmp("\xe9", "a") > 0 && memcmp("\xe9", "a", 1) > 0 && lrint(2.5) == 2 && lrint(-3.5) == -4);
}

int main(void) {
  volatile char stack[1 << 20];
  stack[0] = 1;
  switch (setjmp(place)) {
    case 0: jump(5);
    case 5: stack[0] = 2;
  }
  CHECK(stack[0] == 2 && getpid() > 0 && clock() >= 0);
  files(getenv("PWD"));
  heap();
  text();
  return finish();
}
