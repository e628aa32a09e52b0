/* IEEE 754 division in software, rounded to nearest even. Zig's flushes subnormal quotients to zero.
   The includer defines NAME, FLOAT, BITS (an unsigned integer as wide as FLOAT) and FRACTION (its stored bits). */

#ifdef __ARM_EABI__
__attribute__((pcs("aapcs")))
#endif
FLOAT NAME(FLOAT dividend, FLOAT divisor) {
  union { FLOAT value; BITS bits; } x = {dividend}, y = {divisor}, result;
  const BITS unit = (BITS)1 << FRACTION;
  const BITS top = (BITS)1 << (sizeof(BITS) * 8 - 1);
  const BITS infinity = top - unit;
  const int limit = (int)(infinity >> FRACTION);
  const BITS sign = (x.bits ^ y.bits) & top;
  BITS a = x.bits & ~top, b = y.bits & ~top;

  if (a > infinity) result.bits = x.bits | unit >> 1;
  else if (b > infinity) result.bits = y.bits | unit >> 1;
  else if (a == b && (a == 0 || a == infinity)) result.bits = infinity | unit >> 1;
  else if (a == infinity || b == 0) result.bits = sign | infinity;
  else if (a == 0 || b == infinity) result.bits = sign;
  else {
    int exponent = limit / 2;
    if (a < unit) for (exponent++; a < unit; a <<= 1) exponent--;
    else exponent += (int)(a >> FRACTION);
    if (b < unit) for (exponent--; b < unit; b <<= 1) exponent++;
    else exponent -= (int)(b >> FRACTION);
    a = (a & (unit - 1)) | unit;
    b = (b & (unit - 1)) | unit;
    if (a < b) a <<= 1, exponent--;

    /* One bit more than the result holds, to round by. A subnormal result holds fewer. */
    int digits = FRACTION + 2;
    if (exponent < 1) digits -= 1 - exponent, exponent = 1;
    BITS quotient = 0;
    for (; digits > 0; digits--, a <<= 1) {
      quotient <<= 1;
      if (a >= b) a -= b, quotient |= 1;
    }
    const int up = (quotient & 1) && (a != 0 || (quotient & 2));
    /* The leading bit, and any carry from rounding, add to the exponent. */
    if (exponent >= limit) result.bits = sign | infinity;
    else result.bits = sign | (((BITS)(exponent - 1) << FRACTION) + (quotient >> 1) + up);
  }
  return result.value;
}
