/* Threads, thread-local storage and atomics of every size. */
#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdint.h>

#include "check.h"

enum { THREADS = 4, ROUNDS = 5000 };

#ifdef __powerpc64__ /* qemu 7.2 never completes this CPU's 16-byte swap, so take a size that needs a lock. */
struct four { long a, b, c, d; };
#else
struct four { int a, b, c, d; };
#endif

static _Thread_local int own = 42;
static _Thread_local _Alignas(64) char zeroed[100];
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_key_t key;
static long locked;
static _Atomic uint8_t bytes[2];
static atomic_int words, destroyed;
static _Atomic uint64_t wide = 0xffffff00;
static _Atomic struct four large;

static void destroy(void *value) { destroyed += value == &own; }

static void clean(void *cleaned) { ++*(int *)cleaned; }

/* With -fexceptions, glibc runs the handler by unwinding the stack. */
static void *leave(void *cleaned) {
  pthread_cleanup_push(clean, cleaned);
#ifdef _WIN32 /* winpthreads runs it only for a thread that is cancelled. */
  pthread_cancel(pthread_self());
  pthread_testcancel();
#endif
  pthread_exit(NULL);
  pthread_cleanup_pop(0);
  return cleaned;
}

static void *work(void *argument) {
  const int id = (int)(intptr_t)argument;
  const int fresh = own == 42 && zeroed[99] == 0 && (uintptr_t)zeroed % 64 == 0;
  own = zeroed[99] = errno = id;
  pthread_setspecific(key, &own);
  for (int round = 0; round < ROUNDS; round++) {
    struct four old = large, new;
    do new = (struct four){old.a + 1, old.b + 2, old.c + 3, 0};
    while (!atomic_compare_exchange_weak(&large, &old, new));
    bytes[1]++, words++, wide++;
    pthread_mutex_lock(&mutex);
    locked++;
    pthread_mutex_unlock(&mutex);
  }
  return fresh && own == id ? argument : NULL;
}

int main(void) {
  pthread_t threads[THREADS];
  int cleaned = 0;
  CHECK(pthread_create(threads, NULL, leave, &cleaned) == 0 && pthread_join(threads[0], NULL) == 0 && cleaned == 1);
  own = 7;
  CHECK(pthread_key_create(&key, destroy) == 0);
  errno = 0;
  for (intptr_t i = 0; i < THREADS; i++) CHECK(pthread_create(&threads[i], NULL, work, (void *)(i + 100)) == 0);
  for (intptr_t i = 0; i < THREADS; i++) {
    void *result;
    CHECK(pthread_join(threads[i], &result) == 0 && result == (void *)(i + 100));
  }
  const struct four total = large;
  CHECK(own == 7 && errno < 100 && destroyed == THREADS);
  CHECK(locked == THREADS * ROUNDS && words == THREADS * ROUNDS);
  CHECK(bytes[0] == 0 && bytes[1] == THREADS * ROUNDS % 256);
  CHECK(wide == 0xffffff00ULL + THREADS * ROUNDS);
  CHECK(total.a == THREADS * ROUNDS && total.c == 3 * total.a);
  return finish();
}
