/* The compiler runtime: division, and floating point where it is done in software. */
#include <float.h>
#include <stdint.h>
#include <string.h>

#include "check.h"

static uint64_t state = 1, sum;

static uint64_t next(void) {
  state ^= state << 13;
  state ^= state >> 7;
  return state ^= state << 17;
}

/* Of every size, so that subnormals and short divisors are as common as the rest. */
static uint64_t operand(void) {
  const uint64_t bits = next(), shape = next();
  return shape & 64 ? bits : shape & 128 ? bits >> shape % 64 : (bits >> 8) + (0x3fULL << 56);
}

static void add(uint64_t value) { sum = (sum ^ value) * 0x100000001b3 + (sum >> 32); }

static void add_double(double value) {
  uint64_t bits = 0;
  if (value == value) memcpy(&bits, &value, sizeof bits);
  add(bits);
}

static double double_of(uint64_t bits) { return (union { uint64_t bits; double value; }){bits}.value; }
static float float_of(uint64_t bits) { return (union { uint32_t bits; float value; }){(uint32_t)(bits >> 32)}.value; }

int main(void) {
  volatile uint64_t big = UINT64_MAX, prime = 1000000007;
  volatile int64_t negative = -9000000000000000000, seven = 7;
  volatile double smallest = DBL_MIN;
  volatile float smallest_float = FLT_MIN;
  volatile long double smallest_long = LDBL_MIN, three = 3;

  CHECK(big / prime == 18446743944 && big % prime == 582344007);
  CHECK(negative / seven == -1285714285714285714 && negative % seven == -2);
  CHECK(smallest / (double)three == 0x0.5555555555555p-1022);
  CHECK(smallest_float / (float)three == 0x0.555556p-126f);
  CHECK(smallest_long / three == LDBL_MIN / 3 && LDBL_MIN / 3 > 0);
#ifdef __SIZEOF_INT128__
  CHECK(((unsigned __int128)big * big + 5) / big == big && ((unsigned __int128)big * big + 5) % big == 5);
#endif

  for (int round = 0; round < 20000; round++) {
    const uint64_t a = operand(), b = operand() | 2;
    const double x = double_of(a), y = double_of(b);
    const float p = float_of(a), q = float_of(b);
    add(a / b), add(a % b), add((int64_t)a / (int64_t)b), add((uint32_t)a / (uint32_t)b), add((int32_t)a % (int32_t)b);
    add_double(x + y), add_double(x - y), add_double(x * y), add_double(x / y), add(x < y);
    add_double(p + q), add_double(p - q), add_double(p * q), add_double(p / q), add(p >= q);
    add_double((float)x), add_double((double)a), add_double((double)(int64_t)b), add_double((float)a);
    if (x > -0x1p62 && x < 0x1p62) add((int64_t)x);
  }
  /* As an x86-64 processor's own instructions have it, compiled by GCC. */
  CHECK(sum == 0xe8d4b2292400d856);
  return finish();
}
