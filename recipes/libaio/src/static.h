/* An archive has no symbol versions, so the newest version of each function takes the plain name. */
#define io_cancel_0_4 io_cancel
#define io_getevents_0_4 io_getevents
#define io_queue_wait_0_4 io_queue_wait

#include <libaio.h>
#include <limits.h>
#include <time.h>

#include "syscall.h"
#undef DEFSYMVER
#define DEFSYMVER(name, plain, version)

/* These system calls take two longs, also where time_t has 64 bits and long has 32. */
#define KERNEL_TIMEOUT(t) \
  ((t) ? (struct timespec *)(long[]){(t)->tv_sec > LONG_MAX ? LONG_MAX : (t)->tv_sec, (t)->tv_nsec} : NULL)
