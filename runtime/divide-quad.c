#if __LDBL_MANT_DIG__ == 113
#define FLOAT long double
#elif defined __SIZEOF_FLOAT128__ || (defined __powerpc__ && defined __FLOAT128__)
#define FLOAT __float128
#endif

#ifdef FLOAT
#ifdef __powerpc__
#define NAME __divkf3
#else
#define NAME __divtf3
#endif
#define BITS unsigned _BitInt(128)
#define FRACTION 112
#include "divide.h"
#endif
