/* Runs the loop: a timer queues work on the thread pool, whose result comes back. */
#undef NDEBUG
#include <assert.h>
#include <uv.h>

static int sum, reported;

static void add_up(uv_work_t *work) {
  for (int i = 1; i <= 100; i++) sum += i;
}

static void on_done(uv_work_t *work, int status) {
  assert(status == 0);
  reported = sum;
}

static void on_timer(uv_timer_t *timer) {
  static uv_work_t work;
  assert(uv_queue_work(timer->loop, &work, add_up, on_done) == 0);
  uv_close((uv_handle_t *)timer, NULL);
}

int main(void) {
  uv_loop_t loop;
  uv_timer_t timer;
  assert(uv_loop_init(&loop) == 0 && uv_timer_init(&loop, &timer) == 0);
  assert(uv_timer_start(&timer, on_timer, 2, 0) == 0);
  assert(uv_run(&loop, UV_RUN_DEFAULT) == 0);
  assert(reported == 5050 && uv_loop_close(&loop) == 0);
  return 0;
}
