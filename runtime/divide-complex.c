/* Complex division by Smith's method, with C's rules for infinities. Zig's would need libm at every link. */

#define NOT_A_NUMBER(x) ((x) != (x))
#define INFINITE(x) __builtin_isinf(x)
#define FINITE(x) __builtin_isfinite(x)
#define MAGNITUDE(x) ((x) < 0 ? -(x) : (x))
/* 1 for an infinity and 0 for the rest, with the sign. */
#define DIRECTION(x) ((__builtin_signbit(x) ? -1.0f : 1.0f) * (INFINITE(x) ? 1.0f : 0.0f))

#define DIVISION(name, T)                                                       \
  T _Complex name(T a, T b, T c, T d) {                                         \
    T real, imaginary;                                                          \
    if (MAGNITUDE(c) < MAGNITUDE(d)) {                                          \
      const T ratio = c / d, scale = c * ratio + d;                             \
      real = (a * ratio + b) / scale, imaginary = (b * ratio - a) / scale;      \
    } else {                                                                    \
      const T ratio = d / c, scale = d * ratio + c;                             \
      real = (b * ratio + a) / scale, imaginary = (b - a * ratio) / scale;      \
    }                                                                           \
    if (NOT_A_NUMBER(real) && NOT_A_NUMBER(imaginary)) {                        \
      const T infinity = __builtin_inff();                                      \
      if (c == 0 && d == 0) {                                                   \
        const T signed_infinity = __builtin_signbit(c) ? -infinity : infinity;  \
        real = signed_infinity * a, imaginary = signed_infinity * b;            \
      } else if ((INFINITE(a) || INFINITE(b)) && FINITE(c) && FINITE(d)) {      \
        a = DIRECTION(a), b = DIRECTION(b);                                     \
        real = infinity * (a * c + b * d), imaginary = infinity * (b * c - a * d); \
      } else if ((INFINITE(c) || INFINITE(d)) && FINITE(a) && FINITE(b)) {      \
        c = DIRECTION(c), d = DIRECTION(d);                                     \
        real = 0 * (a * c + b * d), imaginary = 0 * (b * c - a * d);            \
      }                                                                         \
    }                                                                           \
    return __builtin_complex(real, imaginary);                                  \
  }

DIVISION(__divsc3, float)
DIVISION(__divdc3, double)
#if __LDBL_MANT_DIG__ == 64
DIVISION(__divxc3, long double)
#elif __LDBL_MANT_DIG__ == 113
DIVISION(__divtc3, long double)
#endif
