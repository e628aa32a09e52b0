#ifdef __ARM_EABI__
#define NAME __aeabi_ddiv
#else
#define NAME __divdf3
#endif
#define FLOAT double
#define BITS __UINT64_TYPE__
#define FRACTION 52
#include "divide.h"
