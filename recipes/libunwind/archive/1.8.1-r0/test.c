/* Walks two frames up, and compares the addresses with those that the compiler gives. */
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

int main(void) {
  outer();
  return 0;
}
