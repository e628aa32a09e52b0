#!/bin/sh
# Upstream measures a mutex with objdump and an awk that reads hexadecimal. This leaves the size to the compiler.
cat <<'END'
#include <pthread.h>

typedef struct
{
  long _vers;
  union {
    volatile char _priv[sizeof (pthread_mutex_t)];
    pthread_mutex_t _x_align;
    long *_xp_align;
  } u;
} gpgrt_lock_t;

#define GPGRT_LOCK_INITIALIZER {1,{{0}}}
END
