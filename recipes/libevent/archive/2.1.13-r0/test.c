/* Runs the loop: a timer writes to a socket, and a read event receives the bytes. */
#undef NDEBUG
#include <assert.h>
#include <event2/buffer.h>
#include <event2/event.h>
#include <event2/util.h>
#include <string.h>

static struct evbuffer *received;

static void on_timer(evutil_socket_t none, short what, void *socket) {
  assert(send(*(evutil_socket_t *)socket, "ping", 4, 0) == 4);
}

static void on_readable(evutil_socket_t socket, short what, void *unused) {
  assert(what == EV_READ && evbuffer_read(received, socket, 16) == 4);
}

int main(void) {
  evutil_socket_t pair[2];
#ifdef _WIN32
  WSADATA winsock;
  assert(WSAStartup(MAKEWORD(2, 2), &winsock) == 0);
  assert(evutil_socketpair(AF_INET, SOCK_STREAM, 0, pair) == 0);
#else
  assert(evutil_socketpair(AF_UNIX, SOCK_STREAM, 0, pair) == 0);
#endif
  struct event_base *base = event_base_new();
  struct timeval soon = {0, 2000}, patience = {60, 0};
  received = evbuffer_new();
#ifdef __linux__
  assert(strcmp(event_base_get_method(base), "epoll") == 0);
#endif
  assert(event_base_once(base, -1, EV_TIMEOUT, on_timer, &pair[0], &soon) == 0);
  assert(event_base_once(base, pair[1], EV_READ, on_readable, NULL, &patience) == 0);
  assert(event_base_dispatch(base) == 1);
  assert(evbuffer_get_length(received) == 4);
  assert(memcmp(evbuffer_pullup(received, 4), "ping", 4) == 0);
  return 0;
}
