/* Walks two frames up, and compares the addresses with those that the compiler gives. On AArch64 it also resumes a caller. */
#undef NDEBUG
#define UNW_LOCAL_ONLY
#include <assert.h>
#include <libunwind.h>

static volatile unw_word_t expected[2];

__attribute__((noinline)) static void inner(void) {
  expected[0] = (unw_word_t)__builtin_return_address(0);
  unw_context_t context;
  unw_cursor_t cursor;
  unw_getcontext(&context);
  assert(unw_init_local(&cursor, &context) == 0);
  for (int frame = 0; frame < 2; frame++) {
    unw_word_t address;
    assert(unw_step(&cursor) > 0 && unw_get_reg(&cursor, UNW_REG_IP, &address) == 0);
    /* The lowest bit marks Thumb code. */
    assert((address | 1) == (expected[frame] | 1));
  }
}

__attribute__((noinline)) static void outer(void) {
  expected[1] = (unw_word_t)__builtin_return_address(0);
  inner();
  expected[1] = 0;
}

#ifdef __aarch64__
__attribute__((noinline)) static long returns_early(void) {
  unw_context_t context;
  unw_cursor_t cursor;
  unw_getcontext(&context);
  /* Its caller must get these back. */
  __asm__ volatile("mov x19, 0\n mov x28, 0" ::: "x19", "x28");
  assert(unw_init_local(&cursor, &context) == 0 && unw_step(&cursor) > 0);
  assert(unw_set_reg(&cursor, UNW_AARCH64_X0, 42) == 0);
  unw_resume(&cursor);
  return expected[1];
}

static void resume(void) {
  register long first __asm__("x19") = 19, last __asm__("x28") = 28;
  __asm__ volatile("" : "+r"(first), "+r"(last));
  long answer = returns_early();
  __asm__ volatile("" : "+r"(first), "+r"(last));
  assert(answer == 42 && first == 19 && last == 28);
}
#endif

int main(void) {
  outer();
#ifdef __aarch64__
  resume();
#endif
  return 0;
}
