/* Built with -fno-builtin, so that the library computes these and not the compiler. */
#define __USE_MINGW_ANSI_STDIO 1 /* Windows' own printf has no 80-bit long double. */
#include <complex.h>
#include <fenv.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "check.h"

static int near(double value, double known) { return fabs(value - known) <= 2 * DBL_EPSILON * fabs(known); }
/* For PowerPC's pair of doubles, LDBL_EPSILON is the least double, and not a measure of precision. */
static int nearl(long double value, long double known) { return fabsl(value - known) <= ldexpl(fabsl(known), 3 - LDBL_MANT_DIG); }

int main(void) {
  char text[64];
  volatile double one = 1, three = 3;
  volatile double complex z = 1 + 2 * I, w = 3 - 4 * I;

  CHECK(sqrt(2) == 0x1.6a09e667f3bcdp+0);
  CHECK(sqrtf(2) == 0x1.6a09e6p+0f);
  CHECK(near(sin(1), 0.8414709848078965066525));
  CHECK(near(sin(1e22), -0.8522008497671888017727));
  CHECK(near(cos(1), 0.5403023058681397174009));
  CHECK(near(atan2(1, 1) * 4, 3.141592653589793238463));
  CHECK(near(exp(1), 2.718281828459045235360));
  CHECK(near(log(10), 2.302585092994045684018));
  CHECK(near(pow(10, 0.5), 3.162277660168379331999));
  CHECK(near(erf(1), 0.8427007929497148693412));
  CHECK(near(tgamma(6), 120));
  CHECK(fma(0x1.00000008p+0, 0x1.fffffffp-1, -1) == -0x1p-58);
  CHECK(fmod(1e18, 7) == 1);
  CHECK(floor(-2.5) == -3 && ceil(-2.5) == -2 && round(2.5) == 3 && rint(2.5) == 2 && llrint(-0x1p40) == -(1LL << 40));
  CHECK(isnan(sqrt(-1)) && isinf(log(0)));
  CHECK(nearl(sqrtl(2), 1.41421356237309504880168872420969808L));
  CHECK(nearl(sinl(1), 0.841470984807896506652502321630298999L));
  CHECK(nearl((long double)one / three, 0.333333333333333333333333333333333333L));
  CHECK(z * w == 11 + 2 * I && near(__real__(z / w), -0.2) && near(__imag__(z / w), 0.4));
#ifndef _WIN32 /* Wine 8 lacks these functions of the C runtime. */
  CHECK(creal(w) == 3 && cimag(w) == -4 && cabs(w) == 5);
#endif

  snprintf(text, sizeof text, "%.17g %a %.3Lf", 0.1, 1.5, 2.0625L);
  CHECK(strcmp(text, "0.10000000000000001 0x1.8p+0 2.062") == 0);
  CHECK(strtod("4.9406564584124654e-324", NULL) == 0x1p-1074);

#if defined FE_UPWARD && !defined __SOFTFP__
  CHECK(fesetround(FE_UPWARD) == 0 && rint(2.25) == 3 && fesetround(FE_TONEAREST) == 0);
#endif
  return finish();
}
