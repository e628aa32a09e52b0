/* System libraries, a GUID, Winsock's static helpers, locales, setjmp, time past 2038, and what MinGW adds. */
#include <winsock2.h>
#include <ws2tcpip.h>
#include <windows.h>
#include <bcrypt.h>
#include <locale.h>
#include <math.h>
#include <setjmp.h>
#include <shlwapi.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "check.h"

static jmp_buf place;

static void libraries(void) {
  WSADATA data;
  struct in6_addr address;
  unsigned char random[16];
  CHECK(WSAStartup(MAKEWORD(2, 2), &data) == 0);
  CHECK(inet_pton(AF_INET6, "::1", &address) == 1 && IN6_IS_ADDR_LOOPBACK(&address));
  CHECK(BCryptGenRandom(NULL, random, sizeof random, BCRYPT_USE_SYSTEM_PREFERRED_RNG) == 0);
  CHECK(strcmp(PathFindExtensionA("a.txt"), ".txt") == 0 && IID_IUnknown.Data4[7] == 0x46);
}

int main(void) {
  char *rest, words[] = "one two";
  wchar_t wide[3];
  struct timespec now;
  volatile long double two = 2;
  volatile int stage = 0;
  const time_t later = 4102444800;

  libraries();
  CHECK(strcmp(strtok_r(words, " ", &rest), "one") == 0);
  CHECK(setlocale(LC_ALL, "German_Germany.1252") && strcmp(localeconv()->decimal_point, ",") == 0);
  CHECK(mbstowcs(wide, "\xe9\x80", 3) == 2 && wide[0] == 0xe9 && wide[1] == 0x20ac);
  CHECK(clock_gettime(CLOCK_REALTIME, &now) == 0 && now.tv_sec > 1700000000 && gmtime(&later)->tm_year == 200);
  /* Zig's runtime has a logl too, with the precision of a double. */
  CHECK(fabsl(logl(two) - 0.693147180559945309417L) < 1e-19L);
  if (!setjmp(place)) stage = 1, longjmp(place, 1);
  CHECK(stage == 1);
  return finish();
}
