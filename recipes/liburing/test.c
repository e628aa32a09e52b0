/* Takes completions from a ring that wraps around, and then uses a real one if the kernel or the emulator allows. */
#undef NDEBUG
#define _GNU_SOURCE
#include <assert.h>
#include <liburing.h>

int main(void) {
  unsigned head = 3, tail = 5, flags = 0;
  struct io_uring_cqe entries[4] = {{.res = 20}, [3] = {.res = 10}}, *done[4];
  struct io_uring ring = {.sq.kflags = &flags, .cq = {.khead = &head, .ktail = &tail, .cqes = entries, .ring_mask = 3}};
  assert(io_uring_peek_batch_cqe(&ring, done, 4) == 2 && done[0]->res == 10 && done[1]->res == 20);

  int status = io_uring_queue_init(4, &ring, 0);
  if (status == -ENOSYS || status == -EPERM) return 0;
  assert(status == 0);
  struct io_uring_sqe *request = io_uring_get_sqe(&ring);
  io_uring_prep_nop(request);
  io_uring_sqe_set_data64(request, 42);
  assert(io_uring_submit(&ring) == 1 && io_uring_wait_cqe(&ring, done) == 0 && done[0]->user_data == 42);
  io_uring_queue_exit(&ring);
  return 0;
}
