/* A timer wakes the loop through an async watcher, and not too early. */
#undef NDEBUG
#include <assert.h>
#include <ev.h>
#ifdef _WIN32
#include <winsock2.h>
#endif

static ev_async wake;
static int woken;

static void on_timer(struct ev_loop *loop, ev_timer *timer, int events) { ev_async_send(loop, &wake); }

static void on_wake(struct ev_loop *loop, ev_async *watcher, int events) {
  woken++;
  ev_async_stop(loop, watcher);
}

int main(void) {
#ifdef _WIN32
  assert(WSAStartup(0x202, &(WSADATA){0}) == 0);
#endif
  ev_tstamp start = ev_time();
  struct ev_loop *loop = ev_loop_new(EVFLAG_AUTO);
#ifdef __linux__
  assert(ev_backend(loop) == EVBACKEND_EPOLL);
#endif
  ev_timer timer;
  ev_timer_init(&timer, on_timer, 0.1, 0);
  ev_timer_start(loop, &timer);
  ev_async_init(&wake, on_wake);
  ev_async_start(loop, &wake);
  assert(ev_run(loop, 0) == 0 && woken == 1 && ev_time() - start > 0.09);
  return 0;
}
