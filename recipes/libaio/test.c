/* Stands in for the kernel, since emulators lack these calls, and checks what the library passes to it. */
#undef NDEBUG
#include <assert.h>
#include <errno.h>
#include <libaio.h>
#include <stdarg.h>
#include <sys/syscall.h>
#include <time.h>

long syscall(long number, ...) {
  if (number == SYS_io_setup) return errno = EAGAIN, -1;
  va_list list;
  long args[5];
  va_start(list, number);
  for (int at = 0; at < 5; at++) args[at] = va_arg(list, long);
  va_end(list);
  /* The kernel takes two longs, whatever the size of time_t. */
  const long *timeout = (const long *)args[4];
  assert(args[1] == 1 && args[2] == 4 && timeout[0] == 2 && timeout[1] == 500);
  return 3;
}

int main(void) {
  io_context_t context = 0;
  struct io_event events[4];
  assert(io_queue_init(8, &context) == -EAGAIN);
  assert(io_getevents(context, 1, 4, events, &(struct timespec){.tv_sec = 2, .tv_nsec = 500}) == 3);
  return 0;
}
