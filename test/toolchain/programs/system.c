/* Locales, setjmp, signals, time past 2038, files, and start-up and exit. */
#define _GNU_SOURCE
#include <iconv.h>
#include <langinfo.h>
#include <locale.h>
#include <setjmp.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>
#include <wchar.h>
#include <wctype.h>

#include "check.h"

extern char **environ;
static int constructed;
static jmp_buf place;
static sigjmp_buf signal_place;

__attribute__((constructor)) static void construct(void) { constructed++; }
__attribute__((noinline)) static void jump(int value) { longjmp(place, value); }
static void on_signal(int number) { siglongjmp(signal_place, number); }
static void at_end(void) { finish(); }

static void locales(void) {
  wchar_t wide[4];
#if defined __GLIBC__ && defined __BIG_ENDIAN__ /* which finds only the host's locale files, in the other byte order */
  return;
#endif
  CHECK(setlocale(LC_ALL, "C.UTF-8") && strcmp(nl_langinfo(CODESET), "UTF-8") == 0);
  CHECK(mbstowcs(wide, "é漢😀", 4) == 3 && wide[0] == 0xe9 && wide[1] == 0x6f22 && wide[2] == 0x1f600);
  CHECK(towupper(0xe9) == 0xc9 && iswalpha(0x6f22) && wcwidth(0x6f22) == 2);
#if !defined __GLIBC__ && !defined __APPLE__ /* whose converters are files of the device's */
  char in[] = "\xb0\xa1\xc8\x41", out[16], *from = in, *to = out;
  size_t left = 4, room = sizeof out;
  /* One Korean syllable, and then a pair that musl 1.2.5 as released took for a character (CVE-2025-26519). */
  CHECK(iconv(iconv_open("UTF-8", "EUC-KR"), &from, &left, &to, &room) == (size_t)-1 && left == 2);
  CHECK(to - out == 3 && memcmp(out, "가", 3) == 0);
#endif
}

static void jumps(void) {
  volatile int stage = 0;
  switch (setjmp(place)) {
    case 0: stage = 1, jump(5); break;
    case 5: stage += 10, jump(0); break;
    case 1: stage += 100;
  }
  CHECK(stage == 111);
  signal(SIGUSR1, on_signal);
  if (sigsetjmp(signal_place, 1) == 0) raise(SIGUSR1), stage = 0;
  CHECK(stage == 111);
}

static void times(void) {
  char text[32];
#if defined __GLIBC__ && __TIMESIZE == 32 && !defined __USE_TIME_BITS64 /* time_t ends in 2038 */
#define YEAR 2037
#define EVE "2036"
  const time_t later = 2114380800;
#else
#define YEAR 2100
#define EVE "2099"
  const time_t later = 4102444800;
#endif
  struct tm day = {.tm_year = YEAR - 1900, .tm_mday = 1};
  CHECK(timegm(&day) == later);
  setenv("TZ", "EST5EDT,M3.2.0,M11.1.0", 1);
  CHECK(strftime(text, sizeof text, "%F %T %Z", localtime(&later)) && strcmp(text, EVE "-12-31 19:00:00 EST") == 0);
  /* The library sets these under other names, and a program may hold its own copy of each. */
  CHECK(timezone == 5 * 3600 && strcmp(tzname[1], "EDT") == 0 && environ && environ[0]);
  CHECK(time(NULL) > 1700000000);
}

static void files(void) {
  struct stat status;
  FILE *file = tmpfile();
  CHECK(file && ftruncate(fileno(file), 5LL << 30) == 0);
  CHECK(fstat(fileno(file), &status) == 0 && status.st_size == 5LL << 30 && S_ISREG(status.st_mode));
}

int main(void) {
  CHECK(constructed == 1);
  locales();
  jumps();
  times();
  files();
  return atexit(at_end);
}
