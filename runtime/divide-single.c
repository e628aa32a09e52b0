#ifdef __ARM_EABI__
#define NAME __aeabi_fdiv
#else
#define NAME __divsf3
#endif
#define FLOAT float
#define BITS __UINT32_TYPE__
#define FRACTION 23
#include "divide.h"
